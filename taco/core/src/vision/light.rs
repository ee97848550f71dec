//! Patches of sun and deep shade. They can be as stark as a person, but the room shows through them.

use alloc::{vec, vec::Vec};

use super::picture::{Level, Picture, STOP};

/// A cell that changed by less is in no patch.
const LEAST_LIGHT: Level = STOP / 5;
/// Neighbours whose step changed by no more are under the same light.
const EVEN: Level = STOP / 14;
/// A step in the earlier picture that an opaque thing would wipe out.
const EDGE: Level = STOP / 7;
/// So many edges must show through a patch, and so many times more than are lost in it.
const LEAST_EDGES: usize = 8;
const KEPT_FOR_EACH_LOST: usize = 3;
/// How far a cell may always be from the light at those edges. A patch may shade off into a person.
const SPREAD: Level = STOP / 4;

/// Cells that changed alike, and the edges of the earlier picture among them.
#[derive(Default)]
struct Patch {
    cells: Vec<usize>,
    kept: usize,
    lost: usize,
    /// The sum of the change at the kept edges.
    light: i32,
}

/// The cells whose change, given as `residues`, is only light.
pub(super) fn lit_cells(earlier: &Picture, later: &Picture, residues: &[Level]) -> Vec<bool> {
    let residue = |cell: usize| residues.get(cell).copied().unwrap_or(0);
    let mut unclaimed: Vec<bool> = residues.iter().map(|it| it.abs() > LEAST_LIGHT).collect();
    let mut claim = |cell: usize| unclaimed.get_mut(cell).is_some_and(core::mem::take);
    let mut lit = vec![false; residues.len()];

    for first in 0..residues.len() {
        if !claim(first) {
            continue;
        }
        let mut patch = Patch { cells: vec![first], ..Patch::default() };
        let mut visited = 0;
        while let Some(&cell) = patch.cells.get(visited) {
            visited += 1;
            for near in earlier.grid.beside(cell).filter(|near| residue(*near).abs() > LEAST_LIGHT)
            {
                let [was, is] = [earlier, later].map(|it| it.level(near) - it.level(cell));
                if patch.goes_on(was, is, residue(cell)) && claim(near) {
                    patch.cells.push(near);
                }
            }
        }

        let Some(light) = patch.light() else { continue };
        // The sensor shows the same light as less of a change in dark places.
        let spread = SPREAD.max(light.abs() / 3);
        // A cell on the rim is lit in part.
        let explained = light.min(0) - spread..=light.max(0) + spread;
        for cell in patch.cells.iter().filter(|cell| (residue(**cell) - light).abs() <= spread) {
            for near in earlier.grid.beside(*cell).chain([*cell]) {
                if let Some(lit) = lit.get_mut(near) {
                    *lit |= explained.contains(&residue(near));
                }
            }
        }
    }
    lit
}

impl Patch {
    /// Whether the patch goes on across a step between two cells, as it `was` and as it `is`. An
    /// edge that is kept is met from both sides, and one that is lost only from one.
    fn goes_on(&mut self, was: Level, is: Level, change: Level) -> bool {
        let (was, is) = (was.abs(), is * if was < 0 { -1 } else { 1 });
        if was < EDGE {
            return (is - was).abs() <= EVEN.max(was);
        }
        let is_kept = (was * 2 / 5..=was * 2).contains(&is);
        if is_kept {
            self.kept += 1;
            self.light += i32::from(change);
        } else if is.abs() < was {
            self.lost += 2;
        }
        is_kept
    }

    fn light(&self) -> Option<Level> {
        (self.kept >= (2 * LEAST_EDGES).max(self.lost * KEPT_FOR_EACH_LOST))
            .then(|| (self.light / self.kept as i32) as Level)
    }
}
