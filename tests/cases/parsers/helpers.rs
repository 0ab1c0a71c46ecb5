/// The errors of `parse_recovering`, as they display.
pub fn messages<T>((_, errors): (Option<T>, Vec<oxyacc_runtime::Error>)) -> Vec<String> {
    errors.iter().map(ToString::to_string).collect()
}
