//! Real receivers and real footage, from the folder that `TOKOIN_FIELD_DATA` names.

use std::{
    env, fs,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
};

use serde_json::Value;
use tokoin_policy::Position;

use crate::{chain::delivery, door::Door, taco};

fn field_data(part: &str) -> PathBuf {
    Path::new(&env::var_os("TOKOIN_FIELD_DATA").expect("TOKOIN_FIELD_DATA is not set")).join(part)
}

fn json(path: &Path) -> Vec<Value> {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
#[ignore = "needs TOKOIN_FIELD_DATA"]
fn every_fix_that_gpsd_reads_in_real_logs_is_read_alike() {
    let folder = field_data("nmea");
    let mut compared = 0;
    for log in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if log.extension().is_none_or(|extension| extension != "log") {
            continue;
        }
        let (ran, expected) = (taco(&[&"gps", &log]), json(&log.with_extension("expected.json")));
        assert_eq!(ran.code, i32::from(expected.is_empty()), "{log:?}");
        for fix in expected {
            // One log goes back in time; the expected file keeps the later fix.
            let ours = ran.lines.iter().rfind(|line| line["time"] == fix["time"]);
            let ours = ours.unwrap_or_else(|| panic!("{log:?} lacks {fix}"));
            let error =
                |key: &str| (ours[key].as_f64().unwrap() - fix[key].as_f64().unwrap()).abs();
            assert!(error("lat").max(error("lon")) < 1e-7, "{log:?}: {ours} is not {fix}");
            compared += 1;
        }
    }
    assert!(compared > 500);
}

#[test]
#[ignore = "needs TOKOIN_FIELD_DATA"]
fn the_office_footage_gets_both_verdicts_at_a_real_position() {
    let root = field_data("");
    for (zone, verdict) in [("60, 0, 200, 240", "over-privileged"), ("60, 0, 310, 240", "success")]
    {
        let door = Door::new();
        door.edit("0, 0, 170, 240", zone);
        door.edit("\"gps.nmea\"", &format!("{:?}", root.join("nmea/mt3339.log")));
        door.edit("\"pattern.jpg\"", &format!("{:?}", root.join("video/office/background.jpg")));
        door.film(&root.join("video/office/frames"));
        let mut daemon = door.guard();
        let centre = Position { lat_e7: 440_688_400, lon_e7: -1_213_141_900 };
        door.node.change(|chain| chain.redeem(delivery(centre)));

        if verdict != "success" {
            let alert = daemon.until("alert");
            assert!(("000666.jpg"..="000682.jpg").contains(&alert["frame"].as_str().unwrap()));
        }
        let line = daemon.until("verdict");
        assert_eq!((&line["verdict"], &line["frames"]), (&verdict.into(), &127.into()));
    }
}

#[test]
#[ignore = "needs TOKOIN_FIELD_DATA"]
fn in_the_lobby_every_walk_is_seen_and_no_switch_of_the_lights() {
    let lobby = field_data("video/lobby-lights");
    let frames = json(&lobby.join("frames.json"));
    let judge = |background: &str, frames: &mut dyn Iterator<Item = &Value>| {
        let folder = tempfile::TempDir::new().unwrap();
        for frame in frames {
            let name = folder.path().join(format!("{}.jpg", frame["frame"]));
            symlink(lobby.join(frame["file"].as_str().unwrap()), name).unwrap();
        }
        let background = lobby.join(background);
        taco(&[&"watch", &"--background", &background, &"--zone", &"0,120,8,128", &folder.path()])
    };

    for background in ["background.jpg", "frames/001550.jpg"] {
        let nobody = || frames.iter().filter(|frame| frame["label"] != "person");
        assert_eq!(judge(background, &mut nobody()).lines[0]["verdict"], "success", "{background}");

        let walks = frames.chunk_by(|a, b| (a["label"] == "person") == (b["label"] == "person"));
        let walks: Vec<_> = walks.filter(|walk| walk[0]["label"] == "person").collect();
        assert_eq!(walks.len(), 5);
        for walk in walks {
            let before =
                nobody().filter(|frame| frame["frame"].as_u64() < walk[0]["frame"].as_u64());
            let before: Vec<_> = before.collect();
            let ran = judge(background, &mut before.into_iter().rev().take(5).chain(walk));
            assert_eq!(ran.lines[0]["verdict"], "over-privileged", "{background}, {}", walk[0]);
        }
    }
}
