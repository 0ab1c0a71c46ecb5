//! The generated module, as one file or with the user's code kept on the spec's lines.

use oxyacc_syntax::source::{File, FileId, Place, Sources};
use oxyacc_templates::HEADER;
use oxyacc_templates::PRELUDE;
use oxyacc_templates::{comment_text, fill};

#[derive(Debug, Default)]
pub struct Module {
    generated: String,
    user_code: Vec<UserCode>,
}

#[derive(Debug)]
struct UserCode {
    place: Place,
    /// One line of ours that the text continues. It is kept out of the user's line if possible, so
    /// that rustc's messages show what they wrote.
    opening: String,
    text: String,
}

/// A file that holds pieces of one spec's code, each on its own line of the spec.
struct Mirror {
    spec: FileId,
    text: String,
    line: usize,
}

impl Module {
    /// Adds items of the generator's own.
    pub fn write(&mut self, items: &str) {
        self.generated.push('\n');
        self.generated.push_str(items);
    }

    /// Adds whole items whose first line is the line of `place`.
    pub fn add_user_code(&mut self, place: Place, items: String) {
        if !items.trim().is_empty() {
            self.add_wrapped_code(place, String::new(), items);
        }
    }

    /// Adds `opening` and `text`, which together are whole items. `text` starts just before `place`, as a brace does.
    pub fn add_wrapped_code(&mut self, place: Place, opening: String, text: String) {
        let after = self.user_code.partition_point(|other| other.place <= place);
        self.user_code.insert(
            after,
            UserCode {
                place,
                opening,
                text,
            },
        );
    }

    /// The user's code comes first, so that it can start with a crate's inner attributes.
    pub fn single_file(&self, sources: &Sources) -> String {
        let mut text = header(sources);
        for code in &self.user_code {
            let (spec, line) = (
                comment_text(sources.files[code.place.file].base_name()),
                sources.line(code.place),
            );
            if !code.opening.is_empty() {
                text.push_str(&format!("{}\n", code.opening));
            }
            text.push_str(&format!("/* {spec}:{line} */ {}\n", code.text.trim_end()));
        }
        self.finish(text)
    }

    /// Paths and contents: `NAME.rs`, then the files that it includes. Rust has no `#line`, so
    /// these bear the specs' names, and rustc's errors and panics point into the spec.
    pub fn split_files(&self, sources: &Sources, name: &str) -> Vec<(String, String)> {
        let (folder, stem) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        let mut root = header(sources);
        let mut files = Vec::new();
        for (index, mirror) in self.mirrors(sources).into_iter().enumerate() {
            let path = format!(
                "{stem}.{index}/{}.rs",
                sources.files[mirror.spec].base_name()
            );
            root.push_str(&format!("::core::include!({path:?});\n"));
            files.push((format!("{folder}{path}"), mirror.text + "\n"));
        }
        files.insert(0, (format!("{name}.rs"), self.finish(root)));
        files
    }

    fn finish(&self, mut text: String) -> String {
        text.push_str(&fill(PRELUDE, &[("version", env!("CARGO_PKG_VERSION"))]));
        text.push_str(&self.generated);
        text
    }

    /// A spec needs a further mirror where pieces overlap, as the instances of one rule do.
    fn mirrors(&self, sources: &Sources) -> Vec<Mirror> {
        let mut mirrors: Vec<Mirror> = Vec::new();
        for UserCode {
            place,
            opening,
            text: items,
        } in &self.user_code
        {
            let line = sources.line(*place);
            let with_room = mirrors
                .iter()
                .position(|mirror| mirror.spec == place.file && mirror.line <= line);
            let index = with_room.unwrap_or_else(|| {
                mirrors.push(Mirror {
                    spec: place.file,
                    text: String::new(),
                    line: 1,
                });
                mirrors.len() - 1
            });
            let mirror = &mut mirrors[index];
            mirror.text.push_str(opening);
            mirror.text.push_str(&"\n".repeat(line - mirror.line));
            if line > mirror.line && !opening.is_empty() {
                let before = &sources.files[place.file].text[..place.start as usize];
                let column = before.chars().rev().take_while(|&c| c != '\n').count();
                mirror.text.push_str(&" ".repeat(column.saturating_sub(1)));
            }
            mirror.text.push_str(items);
            mirror.line = line + items.matches('\n').count();
            if items
                .rsplit('\n')
                .next()
                .is_some_and(|last| last.contains("//"))
            {
                mirror.text.push('\n');
                mirror.line += 1;
            }
        }
        mirrors
    }
}

fn header(sources: &Sources) -> String {
    let names: Vec<&str> = sources.files.iter().map(File::base_name).collect();
    fill(HEADER, &[("specs", &comment_text(&names.join(", ")))])
}
