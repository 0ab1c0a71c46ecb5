//! The requests about a document: from the protocol's parameters to an answer in its terms.

use super::files::path_of;
use super::workspace::Workspace;
use super::{Refusal, completion, hover, outline, rename};
use crate::pipeline::specs::Kind;
use gen_lsp_types::{CodeAction, CodeActionKind, CodeActionParams, DocumentSymbol, Range, Uri};
use lsp_server::ErrorCode;
use serde_json::{Value, from_value, json};
use std::path::Path;

const METHODS: &str = "codeAction completion definition documentSymbol formatting hover \
    prepareRename references rename";

pub fn capabilities() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "serverInfo": {"name": "oxyacc", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
            "completionProvider": {"triggerCharacters": ["$", "@", "%", "<", "{", "."]},
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": {"prepareProvider": true},
        },
    })
}

/// The answer is null where there is nothing to say, as in a file of no open module.
pub(super) fn answer(
    workspace: &mut Workspace,
    method: &str,
    params: Value,
) -> Result<Value, Refusal> {
    let name = method.strip_prefix("textDocument/").unwrap_or_default();
    if !METHODS.split(' ').any(|it| it == name) {
        let reason = format!("`{method}` is not supported");
        return Err(Refusal(ErrorCode::MethodNotFound, reason));
    }
    let uri: Uri = from_value(params["textDocument"]["uri"].clone())?;
    let (path, files) = (path_of(&uri.0), &workspace.files);
    let has_cursor = !matches!(name, "codeAction" | "documentSymbol" | "formatting");
    let position = has_cursor.then(|| from_value(params["position"].clone()));
    let position = position.transpose()?.unwrap_or_default();
    let analyses = workspace.analyses.iter_mut();
    let mut readings = Vec::new();
    for analysis in analyses.filter(|it| it.module.has(&path)) {
        let reading = analysis.read(files)?;
        let reading = if has_cursor {
            reading.with_names()
        } else {
            reading
        };
        readings.extend((reading.places.cursor(&path, position)).map(|it| (reading, it)));
    }
    let Some(&(reading, cursor)) = readings.first() else {
        return Ok(Value::Null);
    };
    let places = &reading.places;
    Ok(match name {
        "codeAction" => json!(quick_fixes(workspace, &path, from_value(params)?)),
        "completion" => json!(completion::complete(reading, cursor)),
        "definition" => json!(reading.target_at(cursor).map(|it| places.location(it))),
        "documentSymbol" => {
            let all = outline::outline(reading, cursor.file);
            let flat = |it: &DocumentSymbol| {
                let location = json!({"uri": uri, "range": it.range});
                json!({"name": it.name, "kind": it.kind, "location": location})
            };
            match workspace.has_nested_outlines {
                true => json!(all),
                false => all.iter().map(flat).collect(),
            }
        }
        "formatting" => {
            let (text, is_lexer) = (files.text(&path), reading.is_lexer(cursor.file));
            let kind = if is_lexer { Kind::Lexer } else { Kind::Grammar };
            // A spec with a syntax error is left alone, and its diagnostics say why.
            let new =
                crate::format::format(kind, "", text.plain.as_bytes(), &mut Default::default());
            json!(
                new.ok()
                    .map(|it| text.edit_to(&String::from_utf8_lossy(&it)))
            )
        }
        "hover" => json!(hover::hover(reading, cursor).map(|(place, text)| {
            json!({"range": places.range(place), "contents": {"kind": "markdown", "value": text}})
        })),
        "prepareRename" => {
            let place = (reading.names.name_at(cursor)).map(|it| rename::prepare(reading, it));
            json!(place.transpose()?.map(|it| places.range(it)))
        }
        "references" => {
            let (with_definition, mut all) =
                (params["context"]["includeDeclaration"] == true, Vec::new());
            for (reading, cursor) in readings {
                let found = reading.references(cursor, with_definition);
                all.extend(found.iter().map(|&it| reading.places.location(it)));
            }
            all.sort_by_cached_key(|it| (it.uri.0.clone(), it.range));
            all.dedup();
            json!(all)
        }
        _ => {
            let new: String = from_value(params["newName"].clone())?;
            json!(rename::rename(
                workspace.modules(),
                files,
                (uri, position),
                &new
            )?)
        }
    })
}

fn quick_fixes(workspace: &Workspace, path: &Path, params: CodeActionParams) -> Vec<CodeAction> {
    let (CodeActionParams { range, context, .. }, mut actions) = (params, Vec::<CodeAction>::new());
    let is_wanted = (context.only).is_none_or(|it| it.contains(&CodeActionKind::QuickFix));
    let is_meant = |own: Range| {
        let overlaps = own.start <= range.end && range.start <= own.end;
        is_wanted && (overlaps || context.diagnostics.iter().any(|it| it.range == own))
    };
    for finding in workspace.findings(path) {
        for (title, edit) in &finding.fixes {
            let is_new = actions.iter().all(|it| it.edit.as_ref() != Some(edit));
            actions.extend(
                (is_new && is_meant(finding.diagnostic.range)).then(|| CodeAction {
                    title: title.clone(),
                    kind: Some(CodeActionKind::QuickFix),
                    diagnostics: Some(vec![finding.diagnostic.clone()]),
                    edit: Some(edit.clone()),
                    ..CodeAction::default()
                }),
            );
        }
    }
    actions
}
