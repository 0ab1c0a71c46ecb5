// Everything that a build script could call.
pub fn main() {
    oxyacc::build();

    oxyacc::Build::new()
        .module("query", ["shared/query.y", "shared/words.l"])
        .module("schema", vec![std::path::PathBuf::from("shared/schema.y"), "shared/words.l".into()])
        .define("lr.type", "ielr")
        .define("api.tree", "true")
        .warnings("all,error")
        .report_dir("reports")
        .html_dir(String::from("pages"))
        .run();
    for file in ["reports/query.output", "reports/schema.output", "pages/query.html"] {
        assert!(std::fs::metadata(file).is_ok(), "{file}");
    }

    let mut build = oxyacc::Build::default();
    build.dir("more").no_actions(true);
    let result: Result<(), oxyacc::BuildError> = build.clone().try_run();
    result.unwrap_or_else(|error| panic!("{build:?}: {error:?}"));

    let failed = oxyacc::Build::new().module("ambiguous", ["shared/ambiguous.y"]).warnings("error").try_run();
    let error: Box<dyn std::error::Error + Send + Sync> = failed.unwrap_err().into();
    assert!(error.to_string().contains("ambiguous.y"));
}
