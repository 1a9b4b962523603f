//! Slang, and HLSL on request, through the `slangc` on `PATH`.

use crate::clike::declarations::Declarations;
use crate::clike::lexer::Lexeme;
use crate::clike::sources::{FileId, Sources};
use crate::clike::tool::{Run, Tool, WorkFolder};
use crate::clike::{bindings, embedded_text};
use crate::{Language, ReadOptions, Shader, Stage, discard, text};
use planish_ir::spirv::{Capability, Decoration};
use planish_ir::{Error, Op, Result, Version};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const SLANGC: Tool = Tool {
    programs: &["slangc"],
    missing: "reading Slang, or HLSL with --hlsl-compiler slangc, needs `slangc` on PATH",
    how_to_install: "install the Vulkan SDK or a release of Slang; the Python package `slangtorch` has one too",
};

/// slangc's codes for an attribute that it does not know, and for recursion.
const UNKNOWN_ATTRIBUTE: &str = "E31000";
const RECURSION: &str = "E55201";

/// slangc warns of every `register` with no shift, and of overlaps between resources that are not
/// used together. Planish has its own warning for the overlaps that matter.
const MUTED_WARNINGS: &str = "39001,39029";

pub fn read(sources: &Sources, language: Language, options: &ReadOptions) -> Result<Shader> {
    let slangc = Slangc::new(sources, language, options)?;
    let run = slangc.compile()?;
    let diagnostics = parse_diagnostics(&run.stderr);
    let is_fatal =
        |found: &&Diagnostic| found.severity.contains("error") || found.code == UNKNOWN_ATTRIBUTE;
    if let Some(fatal) = diagnostics.iter().find(is_fatal) {
        return Err(slangc.error(fatal));
    }
    if !run.succeeded {
        return Err(Error::input(format!("slangc failed: {}", run.stderr.trim())));
    }
    let mut words = slangc.folder.read_words("out.spv")?;
    if options.source_lines {
        words = embedded_text::restore(&words, sources, |name| slangc.identify(Path::new(name)));
    }
    let mut shader = planish_spirv::read_with(&words, options.grammar.as_ref())?;
    shader.words = Some(words);
    shader.includes = slangc.dependencies();
    shader.warnings.extend(diagnostics.iter().map(|found| slangc.warning(found)));
    shader.warnings.dedup();
    // slangc leaves out the capability that `sample` on an input needs.
    let m = &mut shader.module;
    if m.all_decorations().any(|(_, decoration)| decoration.kind == Decoration::Sample)
        && !m.has_capability(Capability::SampleRateShading)
    {
        m.header.capabilities.push(Capability::SampleRateShading.into());
        shader.words = None;
    }
    if m.may_hold(Op::Demote) {
        discard::keep_observed_demotions(m);
        shader.words = None;
    }
    if let Some(stage) = options.stage {
        keep_stage(&mut shader, stage)?;
    }

    // slangc numbers every resource that is declared, used or not. Only an `#if` can move one.
    let written = Declarations::of_sources(sources, language);
    let m = &mut shader.module;
    let can_move = written.resources.iter().any(|resource| resource.is_conditional)
        && !bindings::are_all_explicit(m, &written);
    // With a shift, it lets a register override `vk::binding`. DXC does not.
    let may_be_overridden = !options.shifts.is_empty() && sources.mention("binding");
    if can_move || may_be_overridden {
        let expanded = slangc.expanded_declarations()?;
        bindings::restore_explicit(m, &expanded);
        if can_move {
            bindings::number(m, &written, &expanded, options, &mut shader.warnings);
        }
        shader.words = None;
    }
    Ok(shader)
}

fn keep_stage(shader: &mut Shader, stage: Stage) -> Result<()> {
    let m = &mut shader.module;
    let count = m.entry_points.len();
    m.retain_entry_points(|entry| Stage::of_model(entry.stage) == Some(stage));
    if m.entry_points.is_empty() {
        return Err(Error::input(format!("the shader has no entry point of the stage {stage}")));
    }
    if m.entry_points.len() < count {
        shader.words = None;
    }
    Ok(())
}

struct Slangc<'s> {
    sources: &'s Sources,
    language: Language,
    options: &'s ReadOptions,
    folder: WorkFolder,
    /// The file that slangc reads: the user's if it has this very text, and otherwise a copy.
    main: PathBuf,
}

impl<'s> Slangc<'s> {
    fn new(sources: &'s Sources, language: Language, options: &'s ReadOptions) -> Result<Self> {
        let folder = WorkFolder::new()?;
        let file = sources.file(FileId::MAIN);
        let has_text = |path: &&Path| {
            path.is_file()
                && std::fs::read(path).is_ok_and(|bytes| text::decode(&bytes) == file.text)
        };
        let main = match file.path.as_deref().filter(has_text) {
            // With a folder before it, no name can be taken for a flag.
            Some(path) => Path::new(".").join(path),
            None => {
                folder.write("source.slang", &file.text)?;
                folder.path("source.slang")
            }
        };
        Ok(Slangc { sources, language, options, folder, main })
    }

    fn source_arguments(&self, file: &Path) -> Vec<OsString> {
        let language = if self.language == Language::Hlsl { "hlsl" } else { "slang" };
        let mut args: Vec<OsString> = vec!["-lang".into(), language.into(), file.into()];
        let path = self.sources.file(FileId::MAIN).path.as_deref();
        let beside =
            path.and_then(Path::parent).filter(|_| self.main.starts_with(self.folder.path("")));
        for folder in beside.into_iter().chain(self.options.includes.iter().map(PathBuf::as_path)) {
            args.extend(["-I".into(), Path::new(".").join(folder).into()]);
        }
        args.extend(
            self.options.defines.iter().map(|(name, value)| format!("-D{name}={value}").into()),
        );
        args
    }

    /// Whether any function says which stage it is the entry point of.
    fn has_marked_entry_points(&self) -> bool {
        let mut previous = "";
        let mut is_marked = false;
        self.sources.visit(|_, lexeme| {
            if let Lexeme::Code(token) = lexeme {
                is_marked |=
                    matches!(previous, "[" | ",") && token.text.eq_ignore_ascii_case("shader");
                previous = token.text;
            }
        });
        is_marked
    }

    fn compile(&self) -> Result<Run> {
        let options = self.options;
        let mut words: Vec<String> = Vec::new();
        let mut add = |more: &[&str]| words.extend(more.iter().map(|&word| word.into()));
        let (entry, stage) = if self.has_marked_entry_points() {
            (options.entry.as_deref(), options.stage)
        } else {
            let stage =
                options.stage.map_or_else(|| crate::glslang::guessed_stage(self.sources), Ok)?;
            (Some(options.entry.as_deref().unwrap_or("main")), Some(stage))
        };
        if let Some(entry) = entry {
            add(&["-entry", entry]);
            if let Some(stage) = stage {
                add(&["-stage", stage.slang_name()]);
            }
        }
        add(&["-target", "spirv", "-O0", "-fvk-use-entrypoint-name"]);
        add(&["-enable-machine-readable-diagnostics", "-warnings-disable", MUTED_WARNINGS]);
        if let Some(version) = options.version {
            // slangc writes nothing older than 1.3. Retargeting takes it from there.
            add(&["-profile", &format!("spirv_1_{}", version.max(Version::V1_3).minor())]);
        }
        if self.sources.mention("discard") || self.sources.mention("clip") {
            add(&["-capability", "SPV_EXT_demote_to_helper_invocation"]);
        }
        if options.source_lines {
            add(&["-g1"]);
        }
        for shift in &options.shifts {
            let space = shift.space.map_or("all".into(), |space| space.to_string());
            add(&[
                &format!("-fvk-{}-shift", shift.class.letter()),
                &shift.amount.to_string(),
                &space,
            ]);
        }
        let mut args = self.source_arguments(&self.main);
        args.extend(words.into_iter().map(Into::into));
        args.extend(["-o".into(), self.folder.path("out.spv").into()]);
        args.extend(["-depfile".into(), self.folder.path("out.d").into()]);
        SLANGC.run(&args)
    }

    /// What the source and the modules that it imports declare under these defines.
    fn expanded_declarations(&self) -> Result<Declarations> {
        let modules = self
            .sources
            .files()
            .flat_map(|(_, file)| &file.includes)
            .filter(|include| include.is_import);
        let mut files: Vec<&Path> =
            modules.filter_map(|import| self.sources.file(import.file?).path.as_deref()).collect();
        files.push(&self.main);
        let mut text = String::new();
        for file in files {
            let mut args = self.source_arguments(&Path::new(".").join(file));
            args.push("-E".into());
            text += &SLANGC.run(&args)?.stdout;
        }
        Ok(Declarations::of_text(&text, self.language))
    }

    /// The file that slangc means by a path.
    fn identify(&self, path: &Path) -> Option<FileId> {
        let real = path.canonicalize().ok()?;
        let is_same = |other: &Path| other.canonicalize().is_ok_and(|other| other == real);
        if is_same(&self.main) {
            return Some(FileId::MAIN);
        }
        self.sources
            .files()
            .find(|(_, file)| file.path.as_deref().is_some_and(is_same))
            .map(|(id, _)| id)
    }

    /// The files that were included or imported, spelled as the user would where they are known.
    fn dependencies(&self) -> Vec<PathBuf> {
        let rule = std::fs::read_to_string(self.folder.path("out.d")).unwrap_or_default();
        let spelled = |path: PathBuf| match self.identify(&path) {
            Some(FileId::MAIN) => None,
            Some(file) => self.sources.file(file).path.clone(),
            None => Some(path),
        };
        prerequisites(&rule).into_iter().filter_map(spelled).collect()
    }

    fn error(&self, diagnostic: &Diagnostic) -> Error {
        let error = match diagnostic.code {
            RECURSION => Error::recursion(diagnostic.message),
            UNKNOWN_ATTRIBUTE => Error::input(format!(
                "slangc ignores an {}",
                diagnostic.message.replace("'vk_", "'vk::")
            )),
            _ => Error::input(diagnostic.message),
        };
        let Some(id) = self.identify(Path::new(diagnostic.file)) else { return error };
        match text::line_span(&self.sources.file(id).text, diagnostic.line) {
            Some(span) => self.sources.locate(error, id, span),
            None => error,
        }
    }

    fn warning(&self, diagnostic: &Diagnostic) -> String {
        let Diagnostic { line, message, .. } = diagnostic;
        match self.identify(Path::new(diagnostic.file)) {
            Some(id) => {
                format!("slangc: {}:{line}: {message}", self.sources.file(id).printable_name())
            }
            None => format!("slangc: {message}"),
        }
    }
}

struct Diagnostic<'l> {
    code: &'l str,
    severity: &'l str,
    file: &'l str,
    line: usize,
    message: &'l str,
}

/// Each row has a code, a severity, a file, the line and column of a start and an end, and a message.
/// A row whose severity is `span` has the fuller message for the row before it.
fn parse_diagnostics(log: &str) -> Vec<Diagnostic<'_>> {
    let mut found = Vec::<Diagnostic>::new();
    let mut awaits_span = false;
    for row in log.lines() {
        let [code, severity, file, line, _, _, _, message] =
            row.splitn(8, '\t').collect::<Vec<_>>()[..]
        else {
            continue;
        };
        match (severity, found.last_mut()) {
            ("span", Some(last)) if awaits_span && !message.is_empty() => last.message = message,
            ("span" | "note", _) => {}
            _ => found.push(Diagnostic {
                code,
                severity,
                file,
                line: line.parse().unwrap_or(0),
                message,
            }),
        }
        awaits_span = !matches!(severity, "span" | "note");
    }
    found
}

/// The files after the target of a Make rule, in which `\` and `$` are escapes.
fn prerequisites(rule: &str) -> Vec<PathBuf> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut characters = rule.lines().next().unwrap_or_default().chars().chain([' ']);
    while let Some(character) = characters.next() {
        match character {
            '\\' | '$' => word.extend(characters.next()),
            ' ' if word.is_empty() => {}
            ' ' => words.push(std::mem::take(&mut word).into()),
            _ => word.push(character),
        }
    }
    words.into_iter().skip(1).collect()
}
