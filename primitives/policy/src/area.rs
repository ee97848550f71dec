//! Polygons with holes. As in GeoJSON, an edge is a straight line in longitude and latitude, but
//! it goes the short way round, so a ring may cross the 180th meridian.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::{bounded::BoundedVec, ConstU32};

use crate::{
    distance::{angle_e7, narrowing},
    Finding, Fix, Flaw, Position, Reason,
};

/// The most vertices in all the areas of one policy. A ring's first vertex counts once.
pub const MAX_VERTICES: u32 = 1024;
const MAX_RINGS: u32 = MAX_VERTICES / 3;
const HALF_TURN: i64 = 1_800_000_000;
const TURN: i64 = 2 * HALF_TURN;

/// The places that are in at least one polygon.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Area(pub BoundedVec<Polygon, ConstU32<MAX_RINGS>>);

/// The places that are in its outline and in none of its holes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Polygon {
    pub outline: Ring,
    pub holes: BoundedVec<Ring, ConstU32<MAX_RINGS>>,
}

/// Vertices in either winding. The last is joined to the first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Ring(pub BoundedVec<Position, ConstU32<MAX_VERTICES>>);

/// A place in 10⁻⁷ degrees, which may lie past the 180th meridian.
#[derive(Clone, Copy)]
struct Point {
    east: i64,
    north: i64,
}

/// An error circle, as an ellipse in degrees that is sure to hold it.
struct Doubt {
    centre: Point,
    reach: i64,
    narrowing: i64,
}

impl Area {
    /// Every outline and hole.
    pub fn rings(&self) -> impl Iterator<Item = &Ring> {
        self.0.iter().flat_map(Polygon::rings)
    }

    pub(crate) fn evaluate(&self, fix: &Fix) -> Finding {
        let doubt = Doubt::of(fix);
        let mut is_near_edge = false;
        for polygon in &self.0 {
            if polygon.rings().flat_map(Ring::edges).any(|edge| doubt.touches(edge)) {
                is_near_edge = true;
            } else if polygon.contains(doubt.centre) {
                return Finding::True;
            }
        }
        if !is_near_edge {
            Finding::False(Reason::OutsideArea)
        } else if self.covers_across_cut(&doubt) {
            Finding::True
        } else {
            Finding::Unknown(Reason::PositionUncertain)
        }
    }

    /// GeoJSON cuts an area in two at the 180th meridian, and that cut is no edge. With no other
    /// edge near, one point on each side of it stands for that side of the error circle.
    fn covers_across_cut(&self, doubt: &Doubt) -> bool {
        let is_cut = |(a, b): &(Point, Point)| a.east.abs() == HALF_TURN && a.east == b.east;
        let mut edges = self.rings().flat_map(Ring::edges).filter(|edge| !is_cut(edge));
        let covers =
            |east| self.0.iter().any(|polygon| polygon.contains(Point { east, ..doubt.centre }));
        !edges.any(|edge| doubt.touches(edge)) && covers(HALF_TURN - 1) && covers(1 - HALF_TURN)
    }
}

impl Polygon {
    /// The outline, and then the holes.
    pub fn rings(&self) -> impl Iterator<Item = &Ring> {
        core::iter::once(&self.outline).chain(&self.holes)
    }

    fn contains(&self, point: Point) -> bool {
        self.outline.contains(point) && !self.holes.iter().any(|hole| hole.contains(point))
    }
}

impl Ring {
    pub(crate) fn check(&self) -> Result<(), Flaw> {
        if !self.0.iter().all(Position::is_on_earth) {
            return Err(Flaw::OffEarth);
        }
        let eastward = |(a, b): (Point, Point)| b.east - a.east;
        // Refuse a ring that circles the earth. Such a ring has no inside: either pole could be
        // meant.
        if self.edges().map(eastward).sum::<i64>() != 0 {
            return Err(Flaw::RingRoundPole);
        }
        let turns =
            |((a, b), (c, d)): ((Point, Point), (Point, Point))| cross(b.from(a), d.from(c)) != 0;
        let first = self.edges().find(|(a, b)| a.east != b.east || a.north != b.north);
        let has_area = first.is_some_and(|first| self.edges().any(|edge| turns((first, edge))));
        has_area.then_some(()).ok_or(Flaw::EmptyRing)
    }

    /// Whether each vertex of `other` is inside it.
    #[cfg(feature = "reader")]
    pub(crate) fn surrounds(&self, other: &Ring) -> bool {
        other.0.iter().all(|vertex| self.contains(Point::of(vertex)))
    }

    /// Each edge, with its end the short way round from its start.
    fn edges(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        let next = self.0.iter().skip(1).chain(self.0.first());
        self.0.iter().zip(next).map(|(a, b)| {
            let (a, b) = (Point::of(a), Point::of(b));
            (a, Point { east: a.east + short_way(b.east - a.east), ..b })
        })
    }

    /// Counts the edges between the point and the north pole, which is outside every ring.
    fn contains(&self, point: Point) -> bool {
        let crossings = self.edges().filter(|edge| {
            let (a, b) = seen_from(point, *edge);
            (a.east > 0) != (b.east > 0) && (cross(a, b) > 0) == (a.east > 0)
        });
        crossings.count() % 2 == 1
    }
}

impl Point {
    fn of(position: &Position) -> Self {
        Point { east: position.lon_e7.into(), north: position.lat_e7.into() }
    }

    fn from(self, origin: Point) -> Point {
        Point { east: self.east - origin.east, north: self.north - origin.north }
    }
}

impl Doubt {
    fn of(fix: &Fix) -> Self {
        // Two units more cover the rounding in `touches`.
        let (centre, reach) = (Point::of(&fix.position), angle_e7(fix.accuracy_cm) + 2);
        // A degree of longitude is shortest on the circle's side towards the pole.
        let nearest_pole = (centre.north.abs() + reach).min(HALF_TURN / 2);
        Doubt { centre, reach, narrowing: narrowing(nearest_pole as i32) }
    }

    fn touches(&self, edge: (Point, Point)) -> bool {
        let (a, b) = seen_from(self.centre, edge);
        if a.north.min(b.north) > self.reach || a.north.max(b.north) < -self.reach {
            return false;
        }
        [0, TURN, -TURN].into_iter().any(|shift| {
            let level =
                |p: Point| Point { east: ((p.east + shift) * (self.narrowing >> 1)) >> 29, ..p };
            self.reaches(level(a), level(b))
        })
    }

    /// Whether the segment passes within reach of the origin.
    fn reaches(&self, a: Point, b: Point) -> bool {
        if a.east.min(b.east) > self.reach || a.east.max(b.east) < -self.reach {
            return false;
        }
        let (along, reach) = (b.from(a), i128::from(self.reach));
        if dot(a, along) >= 0 {
            dot(a, a) <= reach * reach
        } else if dot(b, along) <= 0 {
            dot(b, b) <= reach * reach
        } else {
            cross(a, b).abs() <= reach * (dot(along, along).isqrt() + 1)
        }
    }
}

/// An edge with `origin` at zero, and its start more than −180° and at most 180° east of that.
fn seen_from(origin: Point, (a, b): (Point, Point)) -> (Point, Point) {
    let east = HALF_TURN - (HALF_TURN - (a.east - origin.east)).rem_euclid(TURN);
    let origin = Point { east: a.east - east, ..origin };
    (a.from(origin), b.from(origin))
}

fn short_way(eastward: i64) -> i64 {
    match eastward.abs() > HALF_TURN {
        true => eastward - TURN * eastward.signum(),
        false => eastward,
    }
}

fn dot(a: Point, b: Point) -> i128 {
    i128::from(a.east) * i128::from(b.east) + i128::from(a.north) * i128::from(b.north)
}

fn cross(a: Point, b: Point) -> i128 {
    i128::from(a.east) * i128::from(b.north) - i128::from(a.north) * i128::from(b.east)
}
