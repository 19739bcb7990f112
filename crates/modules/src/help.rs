//! Help in `*-help.xml` files, whose format is called MAML.

use std::path::{Path, PathBuf};

use memchr::memmem;
use pwsh_syntax::name;
use quick_xml::events::Event;

use crate::definition::read_text;
use crate::folders::{entries, file_name};

/// What a help file says of one command.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Topic {
    pub synopsis: Option<String>,
    /// Its paragraphs.
    pub description: Vec<String>,
    /// The code of the first.
    pub example: Option<String>,
    /// Each name, with the paragraphs about it.
    pub parameters: Vec<(String, Vec<String>)>,
    /// The first, which `Get-Help -Online` opens.
    pub link: Option<String>,
}

/// `own` is the module's folder, and `shared` are those of `Update-Help`.
pub(crate) fn find(module: &str, own: Option<&Path>, shared: &[PathBuf], command: &str) -> Option<Topic> {
    let updated = shared.iter().map(|it| it.join(module)).filter(|_| !module.is_empty());
    let updated = updated.flat_map(|it| entries(&it).into_iter().rev().chain([it]));
    let mut files: Vec<_> = updated.chain(own.map(Path::to_owned)).flat_map(|it| help_files(&it)).collect();
    // The help of PowerShell's own modules lies together, named after their assemblies.
    if let Some(part) = module.strip_prefix("Microsoft.") {
        let part = part.rsplit('.').next().unwrap_or(part);
        let part = format!("{}.dll", if part == "Core" { "Automation" } else { part });
        files.extend(shared.iter().flat_map(|it| help_files(it)).filter(|it| file_name(it).contains(&part)));
    }
    files.iter().find_map(|path| {
        let topic = Topic::parse(element_of(&read_text(path)?, command)?);
        topic.inspect_err(|error| tracing::warn!("{} is not valid XML, and is skipped: {error}", path.display())).ok()
    })
}

/// Those of a folder, in English if there is a choice.
fn help_files(folder: &Path) -> Vec<PathBuf> {
    let is_language = |name: &str| matches!(name.as_bytes(), [_, _] | [_, _, b'-', ..]);
    let (mut languages, mut files): (Vec<_>, Vec<_>) =
        entries(folder).into_iter().partition(|it| is_language(file_name(it)));
    languages.sort_by_key(|it| !name::starts_with(file_name(it), "en"));
    files.extend(languages.iter().flat_map(|it| entries(it)));
    files.retain(|it| file_name(it).to_ascii_lowercase().ends_with("help.xml"));
    files
}

/// A file may hold megabytes, so only the command's own element is parsed.
fn element_of<'t>(text: &'t str, command: &str) -> Option<&'t str> {
    const NAME: &str = "<command:name>";
    const END: &str = "</command:command>";
    let is_named =
        |at: &usize| text[at + NAME.len()..].split('<').next().is_some_and(|it| name::eq(it.trim(), command));
    let at = memmem::find_iter(text.as_bytes(), NAME).find(is_named)?;
    text.get(text[..at].rfind("<command:command")?..at + text[at..].find(END)? + END.len())
}

impl Topic {
    fn parse(element: &str) -> Result<Self, quick_xml::Error> {
        let (mut topic, mut reader) = (Self::default(), quick_xml::Reader::from_str(element));
        let (mut open, mut text, mut paragraphs) = (Vec::<String>::new(), String::new(), Vec::new());
        loop {
            match reader.read_event()? {
                Event::Start(tag) => {
                    open.push(tag.local_name().as_ref().to_owned());
                    text.clear();
                }
                Event::Text(part) => text.push_str(&part),
                Event::CData(part) => text.push_str(&part),
                Event::GeneralRef(entity) => {
                    let written = format!("&{};", &*entity);
                    text.push_str(quick_xml::escape::unescape(&written).as_deref().unwrap_or(&written));
                }
                Event::End(_) => {
                    let path: Vec<_> = open.iter().skip(1).take(5).map(String::as_str).collect();
                    topic.close(&path, std::mem::take(&mut text).trim(), &mut paragraphs);
                    open.pop();
                }
                Event::Eof => return Ok(topic),
                _ => {}
            }
        }
    }

    /// `paragraphs` gathers those of a parameter, whose name may come after them.
    fn close(&mut self, path: &[&str], text: &str, paragraphs: &mut Vec<String>) {
        let keep_first = |place: &mut Option<String>| _ = place.get_or_insert_with(|| text.replace("\r\n", "\n"));
        let one_line = || text.split_whitespace().collect::<Vec<_>>().join(" ");
        match path {
            ["parameters", "parameter"] => {
                self.parameters.last_mut().into_iter().for_each(|(_, text)| text.append(paragraphs))
            }
            _ if text.is_empty() => {}
            ["details", "description", "para"] => _ = self.synopsis.get_or_insert_with(one_line),
            ["description", "para"] => self.description.push(one_line()),
            ["parameters", "parameter", "name"] => self.parameters.push((text.to_owned(), Vec::new())),
            ["parameters", "parameter", "description" | "Description", "para"] => paragraphs.push(one_line()),
            ["examples", "example", "code"] => keep_first(&mut self.example),
            ["relatedLinks", "navigationLink", "uri"] => keep_first(&mut self.link),
            _ => {}
        }
    }
}
