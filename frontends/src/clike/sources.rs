//! A source and every header that it may include, whatever `#if` is around the `#include`.
//!
//! The search is glslc's: beside the file that has the `#include`, and then in each folder of `-I`.
//! HLSL then also looks beside the files that include that one. The current folder is not searched.

use super::lexer::{Lexeme, Lexer, Token};
use crate::{Language, ReadOptions, text};
use planish_ir::{Error, ErrorKind, HashMap, Result, limits};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

/// A file's place among the [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(pub usize);

impl FileId {
    pub const MAIN: FileId = FileId(0);
}

pub struct File {
    /// A source from standard input has none.
    pub path: Option<PathBuf>,
    pub text: String,
    pub includes: Vec<Include>,
    /// The first file that was found to include it.
    includer: Option<FileId>,
}

pub struct Include {
    /// The header's name in the text, with its quotes.
    pub span: Range<usize>,
    /// Nothing, if it was not found.
    pub file: Option<FileId>,
    /// Whether it is a module of Slang's, whose `span` is the semicolon after its name.
    pub is_import: bool,
    is_conditional: bool,
}

pub struct Sources {
    files: Vec<File>,
    /// The files that an `#include` would find if the one that it does find were gone.
    pub shadowed: Vec<PathBuf>,
}

impl File {
    pub fn name(&self) -> String {
        self.path.as_ref().map_or("<stdin>".into(), |path| path.to_string_lossy().into())
    }

    pub fn printable_name(&self) -> String {
        planish_ir::printable(self.name())
    }
}

impl Sources {
    pub fn gather(
        source: &str,
        path: Option<&Path>,
        language: Language,
        options: &ReadOptions,
    ) -> Result<Sources> {
        let main = File {
            path: path.map(Into::into),
            text: source.into(),
            includes: Vec::new(),
            includer: None,
        };
        let mut search = Search {
            files: vec![main],
            shadowed: Vec::new(),
            known: HashMap::default(),
            bytes: 0,
            language,
            options,
        };
        let mut next = 0;
        while next < search.files.len() {
            let text = std::mem::take(&mut search.files[next].text);
            search.files[next].includes = search.includes_of(&text, FileId(next))?;
            search.files[next].text = text;
            next += 1;
        }
        Ok(Sources { files: search.files, shadowed: search.shadowed })
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0]
    }

    pub fn files(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.files.iter().enumerate().map(|(index, file)| (FileId(index), file))
    }

    /// Whether any file has this text, in a comment or not.
    pub fn mention(&self, text: &str) -> bool {
        self.files.iter().any(|file| file.text.contains(text))
    }

    /// Points an error at some bytes of a file.
    pub fn locate(&self, error: Error, id: FileId, span: Range<usize>) -> Error {
        let file = self.file(id);
        let error = error.at(&file.text, span);
        if id == FileId::MAIN { error } else { error.in_file(file.name()) }
    }

    /// Visits the code and the directives in the order that a compiler would, with each header in
    /// the place of its first `#include`.
    pub fn visit<'s>(&'s self, mut visit: impl FnMut(FileId, Lexeme<'s>)) {
        let open =
            |id| (id, Lexer::new(&self.file(id).text), self.file(id).includes.iter().peekable());
        let mut stack = vec![open(FileId::MAIN)];
        let mut is_seen = vec![false; self.files.len()];
        while let Some((id, lexer, includes)) = stack.last_mut() {
            let Some(lexeme) = lexer.next() else {
                stack.pop();
                continue;
            };
            let end = match &lexeme {
                Lexeme::Code(token) => token.span().end,
                Lexeme::Directive(tokens) => tokens.last().map_or(0, |last| last.span().end),
            };
            visit(*id, lexeme);
            if let Some(Include { file: Some(header), .. }) =
                includes.next_if(|next| next.span.end <= end)
                && !std::mem::replace(&mut is_seen[header.0], true)
            {
                stack.push(open(*header));
            }
        }
    }

    /// glslang follows a circle of includes until it has no memory left.
    pub fn refuse_endless_includes(&self) -> Result<()> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let mut states = vec![State::New; self.files.len()];
        let mut stack = vec![(FileId::MAIN, self.file(FileId::MAIN).includes.iter())];
        while let Some((id, includes)) = stack.last_mut() {
            let id = *id;
            let Some(include) = includes.find(|include| !include.is_conditional) else {
                states[id.0] = State::Done;
                stack.pop();
                continue;
            };
            let Some(header) = include.file else { continue };
            match states[header.0] {
                State::New => {
                    states[header.0] = State::Open;
                    stack.push((header, self.file(header).includes.iter()));
                }
                State::Open => {
                    let error =
                        Error::input("this header includes itself, directly or through others")
                            .with_help("guard it with #ifndef; glslang ignores #pragma once");
                    return Err(self.locate(error, id, include.span.clone()));
                }
                State::Done => {}
            }
        }
        Ok(())
    }
}

struct Search<'o> {
    files: Vec<File>,
    shadowed: Vec<PathBuf>,
    /// Each header by its real folder and its name. A link has the neighbours of the folder that it is in.
    known: HashMap<PathBuf, FileId>,
    bytes: u64,
    language: Language,
    options: &'o ReadOptions,
}

impl Search<'_> {
    fn includes_of(&mut self, text: &str, id: FileId) -> Result<Vec<Include>> {
        let mut includes = Vec::new();
        if !text.contains("include") && !text.contains("import") {
            return Ok(includes);
        }
        let mut open_conditions = 0usize;
        let mut import: Option<Vec<Token>> = None;
        for lexeme in Lexer::new(text) {
            let (span, names) = match lexeme {
                Lexeme::Directive(tokens) => match tokens[..] {
                    [keyword, name, ..] if keyword.text == "include" && name.text.len() > 2 => {
                        (name.span(), vec![name.text.to_owned()])
                    }
                    [keyword, ..] if keyword.text.starts_with("if") => {
                        open_conditions += 1;
                        continue;
                    }
                    [keyword, ..] if keyword.text == "endif" => {
                        open_conditions = open_conditions.saturating_sub(1);
                        continue;
                    }
                    _ => continue,
                },
                Lexeme::Code(_) if self.language == Language::Glsl => continue,
                Lexeme::Code(token) => match (token.text, import.take()) {
                    (";", Some(module)) => (token.span(), module_files(&module)),
                    (_, Some(mut module)) => {
                        module.push(token);
                        import = Some(module);
                        continue;
                    }
                    ("import" | "__include", None) if self.options.uses_slangc(self.language) => {
                        import = Some(Vec::new());
                        continue;
                    }
                    _ => continue,
                },
            };
            let file = self.find(&names, id)?;
            let is_import = &text[span.clone()] == ";";
            includes.push(Include { span, file, is_import, is_conditional: open_conditions > 0 });
        }
        Ok(includes)
    }

    /// The first of `names` that exists. Each has its quotes or its angle brackets.
    fn find(&mut self, names: &[String], includer: FileId) -> Result<Option<FileId>> {
        let chain = std::iter::successors(Some(&self.files[includer.0]), |file| {
            Some(&self.files[file.includer?.0])
        });
        let mut ancestors =
            chain.map(|file| file.path.as_deref().and_then(Path::parent).map(PathBuf::from));
        let beside = ancestors.next().flatten();
        let is_hlsl = self.language == Language::Hlsl;
        let further: Vec<PathBuf> = ancestors.take_while(|_| is_hlsl).flatten().collect();
        for quoted in names {
            let Some(name) =
                quoted.strip_prefix(['"', '<']).and_then(|rest| rest.strip_suffix(['"', '>']))
            else {
                continue;
            };
            let name = PathBuf::from(name.replace('\\', "/"));
            let mut folders: Vec<&Path> =
                self.options.includes.iter().map(PathBuf::as_path).collect();
            if let Some(beside) = &beside {
                // glslc looks for `<name>` only in the folders of `-I`, so those come first.
                folders.insert(if quoted.starts_with('<') { folders.len() } else { 0 }, beside);
            }
            folders.extend(further.iter().map(PathBuf::as_path));
            if name.is_absolute() {
                folders = vec![Path::new("")];
            }
            let mut candidates =
                folders.into_iter().map(|folder| folder.join(&name)).filter(|path| path.is_file());
            if let Some(path) = candidates.next() {
                self.shadowed.extend(candidates);
                return self.load(path, includer);
            }
        }
        Ok(None)
    }

    fn load(&mut self, path: PathBuf, includer: FileId) -> Result<Option<FileId>> {
        let real_folder =
            Path::new(".").join(&path).parent().and_then(|folder| folder.canonicalize().ok());
        let key = real_folder.unwrap_or_default().join(path.file_name().unwrap_or_default());
        if let Some(&known) = self.known.get(&key) {
            return Ok(Some(known));
        }
        self.bytes += path.metadata().map_or(0, |metadata| metadata.len());
        if self.bytes > limits::FILE_BYTES || self.files.len() > limits::HEADERS {
            let count = limits::HEADERS;
            let size = limits::FILE_BYTES >> 20;
            let message = format!("a source may include {count} files and {size} MiB at most");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        // An `#if` may skip a header that cannot be read.
        let Ok(bytes) = std::fs::read(&path) else { return Ok(None) };
        let path = path.components().skip_while(|part| *part == Component::CurDir).collect();
        let id = FileId(self.files.len());
        self.files.push(File {
            path: Some(path),
            text: text::decode(&bytes).into(),
            includes: Vec::new(),
            includer: Some(includer),
        });
        self.known.insert(key, id);
        Ok(Some(id))
    }
}

/// The quoted names of the files that Slang's `import a.b_c` or `import "a/b"` may stand for.
fn module_files(module: &[Token]) -> Vec<String> {
    let stem: String = match module {
        [quoted] if quoted.text.starts_with('"') => {
            quoted.text.trim_matches('"').trim_end_matches(".slang").into()
        }
        _ => module.iter().map(|part| if part.text == "." { "/" } else { part.text }).collect(),
    };
    [stem.replace('_', "-"), stem].map(|stem| format!("\"{stem}.slang\"")).into()
}
