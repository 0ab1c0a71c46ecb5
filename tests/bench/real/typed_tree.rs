// The census has every key and value, with the number of children of each array and object.

mod census;
mod generated;
mod harness;

fn main() {
    census::main(|text, census| {
        let tree = std::hint::black_box(generated::parse(text).unwrap());
        let Some(census) = census else { return };
        for (_, token) in tree.syntax().walk().filter(|it| it.1.is_token()) {
            match token.text().chars().next() {
                Some(bracket @ ('[' | '{')) => {
                    let children = token.parent().unwrap().children();
                    census.add(bracket, children.filter(|it| !it.is_token()).count());
                }
                Some('-' | '0'..='9') => census.add('0', 0),
                Some(first @ ('"' | 't' | 'f' | 'n')) => census.add(first, 0),
                _ => {}
            }
        }
    });
}
