//! Keeps the children of a wide node that is asked for them again and again.
//!
//! Finding them takes a pass over the node, so a loop over its children that calls one of its accessors
//! would be quadratic. The lists need a lock, so without `std` it still is.

use super::navigation::Id;
use super::records::Records;
use alloc::vec::Vec;

/// Most nodes have no more children than this, and a list of them needs no allocation.
const FEW: usize = 6;
/// A node is wide if it has more children than this.
pub(super) const WIDE: usize = 64;
/// So many questions are answered afresh, so that a single pass over a tree keeps nothing.
#[cfg(feature = "std")]
const FRESH_VISITS: usize = 8;

#[cfg(feature = "std")]
type Kept = alloc::sync::Arc<[Id]>;
#[cfg(not(feature = "std"))]
type Kept = &'static [Id];

/// Whether the child with this record is wanted. With `None`, all are, and skipped text too.
type Test<'a> = Option<&'a dyn Fn(usize) -> bool>;

#[cfg(feature = "std")]
#[derive(Default)]
pub(super) struct WideNode {
    visits: usize,
    /// One child of each kind and label. A test is known by which of them it passes.
    samples: Vec<usize>,
    lists: Vec<(Vec<bool>, Kept)>,
}

impl Records {
    /// The children of `id` that pass `test`, in order.
    pub fn children<F: Fn(usize) -> bool>(
        &self,
        id: Id,
        test: Option<F>,
    ) -> impl DoubleEndedIterator<Item = Id> + ExactSizeIterator + Clone + use<F> {
        let kept = self.kept(id, test.as_ref().map(|it| it as _));
        let (mut few, mut more, mut length) = ([id; FEW], Vec::new(), 0);
        let add = |child| {
            match few.get_mut(length) {
                Some(slot) => *slot = child,
                None => more.push(child),
            }
            length += 1;
        };
        match &kept {
            Some(kept) => length = kept.len(),
            None => self.gather(id, test, add),
        }
        (0..length).rev().map(move |at| match &kept {
            Some(kept) => kept[at],
            None => *few.get(at).unwrap_or_else(|| &more[at - FEW]),
        })
    }

    /// Gives `add` the last one first.
    fn gather(&self, id: Id, test: Option<impl Fn(usize) -> bool>, add: impl FnMut(Id)) {
        match test {
            Some(test) => self
                .back(id)
                .filter(|&it| test(it))
                .map(Id::of)
                .for_each(add),
            None => self.visit_children(id, add),
        }
    }

    #[cfg(not(feature = "std"))]
    fn kept(&self, _: Id, _: Test<'_>) -> Option<Kept> {
        None
    }

    #[cfg(feature = "std")]
    fn kept(&self, id: Id, test: Test<'_>) -> Option<Kept> {
        let parent = id.record().filter(|&it| self.list[it].size() > WIDE)?;
        self.back(id).nth(WIDE)?;
        let (places, nodes) = &mut *self.index()?.wide.lock().ok()?;
        let place = *places.get_or_add(parent as u64, nodes.len());
        if place == nodes.len() {
            nodes.push(WideNode::default());
        }
        let node = &mut nodes[place];
        node.visits = node.visits.saturating_add(1);
        if node.visits <= FRESH_VISITS {
            return None;
        } else if node.samples.is_empty() {
            let class = |at: usize| (self.list[at].kind(), self.list[at].label());
            for child in self.back(id) {
                if node.samples.iter().all(|&it| class(it) != class(child)) {
                    node.samples.push(child);
                }
            }
        }
        let mut key = Vec::new();
        if let Some(test) = test {
            for &sample in &node.samples {
                key.push(test(sample));
            }
        }
        if let Some((_, list)) = node.lists.iter().find(|it| it.0 == key) {
            return Some(list.clone());
        }
        let mut children = Vec::new();
        self.gather(id, test, |child| children.push(child));
        let list = Kept::from(children);
        node.lists.push((key, list.clone()));
        Some(list)
    }
}
