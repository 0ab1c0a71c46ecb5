// The modules that build.rs makes with `Build`.

mod query { oxyacc_runtime::include_generated!("query"); }
mod schema { oxyacc_runtime::include_generated!("schema"); }
mod sql { oxyacc_runtime::include_generated!("sql/scan"); }
mod xml { oxyacc_runtime::include_generated!("xml/scan"); }

pub fn main() {
    println!("{:?} {:?}", query::parse("select a").is_ok(), query::parse("create a").unwrap_err()[0].kind());
    println!("{:?} {:?}", schema::Lexer::new("create a").collect::<Vec<_>>(), schema::SyntaxKind::schema);
    println!("{:?} {:?}", sql::Lexer::new("1").next(), xml::Lexer::new("<").next());
}
