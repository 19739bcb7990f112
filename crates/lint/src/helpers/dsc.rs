//! DSC resources: modules with a schema, and classes.

use std::path::{Path, PathBuf};

use pwsh_syntax::ast::{Attribute, Function, TypeDefinition, View};
use pwsh_syntax::{NodeKind, TextRange, name};

use super::is_one_of;
use crate::context::Context;
use crate::finding::Findings;

pub(crate) const FUNCTIONS: [&str; 3] = ["Get-TargetResource", "Set-TargetResource", "Test-TargetResource"];

/// The schema of a script that is `DSCResources/Any/Name.psm1`, with `Name.schema.mof` beside it.
pub(crate) fn schema(cx: &Context<'_>) -> Option<PathBuf> {
    let path = cx.has_extension("psm1").then(|| pwsh_vfs::normalize(cx.document.path))?;
    let folder = path.parent()?;
    folder.parent()?.file_name().filter(|it| it.eq_ignore_ascii_case("DSCResources"))?;
    let wanted = format!("{}.schema.mof", path.file_stem()?.to_string_lossy());
    pwsh_vfs::file_names(folder, 1).find(|it| name::eq(it, &wanted)).map(|it| folder.join(it))
}

/// Those of [`FUNCTIONS`] that a module with a schema has.
pub(crate) fn functions<'a>(cx: &Context<'a>) -> Vec<(Function<'a>, &'a str)> {
    let found: Vec<_> = cx.functions().filter(|(_, name)| is_one_of(name, &FUNCTIONS)).collect();
    if !found.is_empty() && schema(cx).is_some() { found } else { Vec::new() }
}

pub(crate) fn classes<'a>(cx: &Context<'a>) -> impl Iterator<Item = (TypeDefinition<'a>, &'a str)> {
    let is_resource =
        |it: &TypeDefinition<'_>| it.children().filter_map(Attribute::cast).any(|it| it.is("DscResource"));
    cx.views(NodeKind::Class).filter(is_resource).filter_map(|it| Some((it, it.name()?)))
}

/// From a class's first attribute to its name.
pub(crate) fn head(class: TypeDefinition<'_>) -> TextRange {
    TextRange::new(class.start(), class.name_node().map_or(class.end(), |it| it.end()))
}

/// Reports each resource that no file names in this folder of its module, down to a depth.
pub(crate) fn report_unnamed(cx: &Context<'_>, found: &mut Findings<'_>, folder: &str, depth: usize) {
    let mut report = |module: Option<&Path>, resource: &str, place: TextRange| {
        let wanted = name::fold(resource);
        let mut names = module.into_iter().flat_map(|it| pwsh_vfs::file_names(&it.join(folder), depth));
        if !names.any(|it| name::fold(&it).contains(&*wanted)) {
            found.add(place, format!("no file in the module's folder `{folder}` has `{resource}` in its name"));
        }
    };
    if let Some((schema, resource)) = schema(cx).zip(cx.document.path.file_stem()) {
        report(schema.ancestors().nth(3), &resource.to_string_lossy(), TextRange::default());
    }
    for (class, resource) in classes(cx) {
        report(pwsh_vfs::normalize(cx.document.path).parent(), resource, head(class));
    }
}
