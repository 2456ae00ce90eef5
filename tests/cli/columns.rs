//! `output.columns`

use crate::support::{Sandbox, project};

#[test]
fn fewer_columns_change_no_value_and_no_summary() {
    let (sandbox, storm) = (Sandbox::new(), project("tests/data/storm.toml"));
    let few = "--set=output.columns=['SINR_dB', 'down_*_km']";
    sandbox.ok(&["run", &storm, "--out=all"]);
    for shard in ["--shard=0/2", "--shard=1/2"] {
        sandbox.ok(&["run", &storm, few, shard, "--out=few"]);
    }
    sandbox.ok(&["finish", "few"]);
    let export = |arguments: &[&str]| sandbox.ok(&[&["export"], arguments].concat()).stdout;
    let kept = "--columns=case,time,tick,link,satellite,sinr_db,available,down_range_km";
    assert_eq!(export(&["few", "links"]), export(&["all", "links", kept]));
    for table in ["summary", "outages"] {
        assert_eq!(export(&["few", table]), export(&["all", table]));
    }
    assert!(sandbox.path("few/report.html").exists() && !sandbox.path("few/.links").exists());
    assert!(sandbox.refused(&["czml", "few"]).contains("output.columns"));
    for command in ["check", "run"] {
        assert!(
            sandbox
                .refused(&[command, &storm, "--set=output.columns=['sinr_bd']"])
                .contains("`sinr_db`")
        );
    }
}
