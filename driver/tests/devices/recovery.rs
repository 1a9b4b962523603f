//! A shader that loses the device or hangs it fails alone.

use crate::{Mock, compute};

/// The mock fails on a shader that holds one of these constants.
const LOST_BY: u32 = 0xdead_0001;
const HUNG_BY: u32 = 0xdead_0002;

const LOST: &str = "the Vulkan device was lost";
const HUNG: &str = "the shader has not ended after";

/// Three good shaders, with one that loses the device and one that hangs it between them.
fn folder(settings: &str) -> Mock {
    let [a, b, c, d, e] = [1, LOST_BY, 2, HUNG_BY, 3]
        .map(|word| compute(&[], &format!("void main() {{ words[0] += {word}u; }}")));
    let files = [
        ("in/a.comp", a.as_str()),
        ("in/b_lost.comp", &b),
        ("in/c.comp", &c),
        ("in/d_hung.comp", &d),
        ("in/e.comp", &e),
    ];
    Mock::new(&format!("lostBy={LOST_BY} hungBy={HUNG_BY} {settings}"), &files)
}

/// The only errors are one for each of the two bad shaders.
#[track_caller]
fn assert_blame(said: &str) {
    let errors: Vec<&str> = said.split("error[").skip(1).collect();
    assert_eq!(errors.len(), 2, "{said}");
    for (message, file) in [(LOST, "b_lost.comp"), (HUNG, "d_hung.comp")] {
        assert!(errors.iter().any(|one| one.contains(message) && one.contains(file)), "{said}");
    }
}

#[test]
fn check_goes_on_with_a_new_device() {
    for threads in [1, 4] {
        let mock = folder("");
        let run = mock.run(&format!("check in -O --device vulkan -j {threads}")).exits(1);
        assert_blame(&run.stderr);
        let said = run.text() + &run.stderr;
        assert!(said.contains("3 passed"), "{said}");
        assert_eq!(mock.count("destroy lost device"), 1);
        assert!(!mock.log().contains("hung device"), "what a hung device uses must stay");
    }
}

#[test]
fn bench_goes_on_with_a_new_device() {
    let mock = folder("");
    assert_blame(&mock.run("bench in --device --repeats 1 --json r.json").exits(1).stderr);
    let report: serde_json::Value = serde_json::from_slice(&mock.0.read("r.json")).unwrap();
    assert_eq!(report["pipelines"][0]["on_device"]["shaders"], 3);
}

#[test]
fn a_sound_device_is_opened_once() {
    let mock = folder("");
    mock.run("check in/a.comp in/c.comp in/e.comp -O --validation-layer -j 2").succeeds();
    assert_eq!(mock.count("create device"), 1);
    assert_eq!(mock.count("destroy sound device"), 1);
}

#[test]
fn a_device_that_stays_lost_fails_the_later_files() {
    let mock = folder("staysLost=1");
    let said = mock.run("check in/b_lost.comp in/c.comp -O --device vulkan -j 1").exits(1).stderr;
    assert!(said.contains("cannot be opened again") && said.contains("c.comp"), "{said}");
}

#[test]
fn the_timeout_can_be_chosen() {
    let mock = folder("");
    let said = mock.run("run in/d_hung.comp --device-timeout 7s").exits(1).stderr;
    assert!(said.contains(&format!("{HUNG} 7s")), "{said}");
    assert_eq!(mock.count("wait 7000000000 ns"), 1);
}

#[test]
fn a_player_fails_cleanly() {
    // Every module starts with this word.
    let magic = 0x0723_0203;
    for (setting, message) in [("lostBy", LOST), ("hungBy", HUNG)] {
        let mock = Mock::new(&format!("{setting}={magic}"), &[("a.fx", "osc(10).out(o0)")]);
        let said = mock.run("render a.fx --size 4 -o a.png").exits(1).stderr;
        assert!(said.contains(message), "{said}");
        assert!(!mock.log().contains("hung device"));
    }
}
