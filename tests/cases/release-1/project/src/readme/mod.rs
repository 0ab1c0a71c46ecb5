mod calc { oxyacc_runtime::include_generated!("readme/calc"); }
pub fn main() { assert_eq!(calc::parse("2 + 3 * 4").unwrap(), 14); }
