pub fn main() {
    for input in ["a e c", "b e c", "b /* a */ e { a } d. a", "1 =\"x\"", "a e e", "a !"] {
        crate::show::parsed(parse(input).map(|tree| tree.root().children().map(|it| (it.kind(), it.span().range())).collect::<Vec<_>>()));
    }
}
