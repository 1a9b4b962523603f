//! Writes a config that chooses a given pipeline.

use super::Config;
use super::schema::FORMAT;
use planish_ir::Result;
use planish_passes::{Hook, Pass, Pipeline, Settings};
use std::path::Path;
use toml::Value;

impl Config {
    /// The text of this config, changed to run `pipeline` with the fast math, the disabled rules, the
    /// leaves and the barriers of `settings`. Paths are absolute, so it can be saved in any folder.
    /// Hooks keep their names, so it runs the passes of whichever plugins are loaded with it.
    pub fn to_toml(&self, pipeline: &Pipeline, settings: &Settings) -> Result<String> {
        let mut table = self.table.clone();
        // The pipeline spells its options out, and defaults must not change those that it leaves.
        for key in ["pipeline", "options", "plugins", "disable-rules", "leaves", "barriers"] {
            table.remove(key);
        }
        let mut set = |key: &str, value: Value| table.insert(key.into(), value);
        set("format", FORMAT.into());
        set("passes", pipeline.text_with_hooks().into());
        if let Some(options) = self.options_of_hooked_passes() {
            set("options", options);
        }
        set("fast-math", settings.fast_math.into());
        if !settings.disabled_rules.is_empty() {
            let names = settings.disabled_rules.iter().map(|rule| rule.name().into());
            set("disable-rules", Value::Array(names.collect()));
        }
        if !self.plugins.is_empty() {
            set("plugins", Value::Array(self.plugins.iter().map(|path| absolute(path)).collect()));
        }
        if let Some(file) = &self.grammar {
            set("grammar", absolute(&file.path));
        }
        let target = &settings.target;
        let unedited = self.find_target(&target.name)?;
        if target.leaves != unedited.leaves {
            set("leaves", target.leaves.to_string().into());
        }
        if target.barriers != unedited.barriers {
            set("barriers", target.barriers.to_string().into());
        }
        Ok(table.to_string())
    }

    /// The part of `[options]` that the name of a hook cannot spell out.
    fn options_of_hooked_passes(&self) -> Option<Value> {
        let folder = self.path().and_then(Path::parent).unwrap_or("".as_ref());
        let mut kept = self.table.get("options")?.as_table()?.clone();
        kept.retain(|name, _| Hook::ALL.iter().any(|hook| hook.passes().contains(&name)));
        for (name, options) in kept.iter_mut() {
            for file in Pass::find(name)?.options().iter().filter(|option| option.is_file()) {
                if let Some(value) = options.get_mut(file.name())
                    && let Some(path) = value.as_str().filter(|path| !path.is_empty())
                {
                    *value = absolute(&folder.join(path));
                }
            }
        }
        (!kept.is_empty()).then(|| kept.into())
    }
}

fn absolute(path: &Path) -> Value {
    path.canonicalize().as_deref().unwrap_or(path).to_string_lossy().as_ref().into()
}
