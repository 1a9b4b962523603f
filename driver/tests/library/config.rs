use planish::config::Config;
use planish::{ErrorKind, Optimizer};

const LAB: &str = r#"
fast-math = false
disable-rules = ["float-by-one"]
unroll-cap = 7

[pipelines]
small = "inline, tidy"
tidy = "dce"

[targets.graph]
base = "flat"
"#;

fn parse(text: &str) -> Config {
    Config::parse(text, "lab.toml").unwrap()
}

#[test]
fn an_empty_config_optimizes_as_the_default_optimizer_does() {
    let source = crate::shader(1);
    let words = |optimizer: Optimizer| optimizer.compile(source.as_bytes(), None).unwrap().words;
    assert_eq!(words(Config::default().optimizer().unwrap()), words(Optimizer::new()));
}

#[test]
fn a_file_gives_its_pipeline_and_settings_to_the_optimizer() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lab.toml");
    std::fs::write(&path, format!("pipeline = 'small'{LAB}")).unwrap();
    let config = Config::load(&path).unwrap();
    assert_eq!(Vec::from_iter(config.files()), [("the config", path.as_path())]);

    let optimizer = config.optimizer().unwrap();
    let settings = optimizer.settings();
    assert_eq!(optimizer.effective_pipeline().to_string(), "inline,dce");
    assert_eq!((settings.fast_math, settings.unroll_cap), (false, 7));
    assert_eq!(settings.disabled_rules[0].name(), "float-by-one");
}

#[test]
fn several_pipelines_need_a_choice() {
    let config = parse(LAB);
    let names: Vec<String> =
        config.pipelines().unwrap().into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["small", "tidy"]);
    assert_eq!(config.optimizer().unwrap_err().kind(), ErrorKind::Config);
    assert_eq!(config.find_pipeline("tidy").unwrap().to_string(), "dce");
    assert_eq!(config.find_pipeline("tidi").unwrap_err().help(), Some("did you mean `tidy`?"));
}

#[test]
fn overrides_replace_the_keys_of_the_file() {
    let config =
        parse(LAB).with_target("graph").unwrap().with_unroll_cap(9).with_disabled_rules(vec![]);
    let optimizer = config.optimizer().unwrap();
    let settings = optimizer.settings();
    assert_eq!((settings.target.name.as_str(), settings.unroll_cap), ("graph", 9));
    assert!(settings.disabled_rules.is_empty());
    assert!(parse(LAB).with_target("absent").is_err());
}

#[test]
fn a_config_that_is_written_reads_back_with_its_overrides() {
    let config = parse(LAB).with_target("graph").unwrap().with_leaves("dot,sqrt").unwrap();
    let before = config.optimizer_for(config.parse_pipeline("tidy, cse").unwrap()).unwrap();
    let text = config.to_toml(&before.effective_pipeline(), before.settings()).unwrap();
    let after = parse(&text).optimizer().unwrap();
    assert_eq!(after.effective_pipeline().to_string(), "dce,cse");
    assert_eq!(after.settings().target.name, "graph");
    assert_eq!(after.settings().target.leaves, before.settings().target.leaves);
}

#[test]
fn an_error_points_at_its_line() {
    let error = Config::parse("format = 1\nfast-maths = true", "lab.toml").unwrap_err();
    assert_eq!((error.kind(), error.excerpt().unwrap().line), (ErrorKind::Config, 2));
    assert_eq!(error.help(), Some("did you mean `fast-math`?"));
    assert_eq!(Config::load("no/such/config.toml").unwrap_err().kind(), ErrorKind::Io);
}
