//! Rows that edits splice, and whose items keep their ids meanwhile.
//!
//! An *index* says where an item stands, and changes with each edit before it. An *id* stays until the item goes.

use std::hash::Hash;
use std::ops::{Index, IndexMut, Range};

use rustc_hash::FxHashMap;
use slab::Slab;

/// What an edit replaced in a row, and by what: all but the longest common start and end.
pub fn edited<'new, Old, New>(
    old: &[Old],
    new: &'new [New],
    is_same: impl Fn(&Old, &New) -> bool,
) -> (Range<usize>, &'new [New]) {
    let is_same = |(old, new): &(&Old, &New)| is_same(old, new);
    let first = old.iter().zip(new).take_while(is_same).count();
    let kept = old[first..].iter().rev().zip(new[first..].iter().rev()).take_while(is_same).count();
    (first..old.len() - kept, &new[first..new.len() - kept])
}

/// Internal to rulesift. The indices of a run of items, and the items that take its place.
///
/// The splices of one edit are in order and do not overlap. All their indices are those before the edit.
pub type Splice<T> = (Range<usize>, Vec<T>);

/// Internal to rulesift. Applies splices to a plain row, and moves its tail only once.
pub fn splice_all<T: Copy>(row: &mut Vec<T>, splices: Vec<Splice<T>>) {
    let Some(start) = splices.first().map(|(replaced, _)| replaced.start) else { return };
    let (mut middle, mut end) = (Vec::new(), start);
    for (replaced, items) in splices {
        middle.extend_from_slice(&row[end..replaced.start]);
        middle.extend(items);
        end = replaced.end;
    }
    row.splice(start..end, middle);
}

/// Internal to rulesift. Items in order, looked up by id.
#[derive(Clone)]
pub struct Row<T> {
    items: Slab<T>,
    /// The id at each index.
    ids: Vec<u32>,
    /// The index of each id.
    indices: Vec<u32>,
}

impl<T> Default for Row<T> {
    fn default() -> Self {
        Self { items: Slab::new(), ids: Vec::new(), indices: Vec::new() }
    }
}

impl<T> Row<T> {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    pub fn contains(&self, id: usize) -> bool {
        self.items.contains(id)
    }

    pub fn id_at(&self, index: usize) -> usize {
        self.ids[index] as usize
    }

    pub fn index_of(&self, id: usize) -> usize {
        self.indices[id] as usize
    }

    pub fn at(&self, index: usize) -> &T {
        &self.items[self.id_at(index)]
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.ids.iter().map(|id| &self.items[*id as usize])
    }

    /// Splits a splice into smaller ones that leave out the items which stay, as told by equal keys.
    pub fn narrow<Key: Copy + Eq + Hash>(
        &self,
        (replaced, items): Splice<T>,
        key: impl Fn(&T) -> Key,
    ) -> Vec<Splice<T>> {
        let old: Vec<Key> = replaced.clone().map(|index| key(self.at(index))).collect();
        let new: Vec<Key> = items.iter().map(key).collect();
        let (mut items, mut taken) = (items.into_iter(), 0);
        let splice = |[gone, come]: [Range<usize>; 2]| {
            let skipped = come.start - std::mem::replace(&mut taken, come.end);
            let items = items.by_ref().take(skipped + come.len()).skip(skipped).collect();
            (replaced.start + gone.start..replaced.start + gone.end, items)
        };
        differences(&old, &new).into_iter().map(splice).collect()
    }

    /// Returns the items that went with their ids, and the ids of those that came. These may be the same ids.
    pub fn splice(&mut self, splices: Vec<Splice<T>>) -> (Vec<(usize, T)>, Vec<usize>) {
        let gone = splices.iter().flat_map(|(replaced, _)| &self.ids[replaced.clone()]);
        let gone = gone.map(|id| (*id as usize, self.items.remove(*id as usize))).collect();
        let start = splices.first().map_or(0, |(replaced, _)| replaced.start);
        let (end, len) = (splices.last().map_or(0, |(replaced, _)| replaced.end), self.len());
        let mut come = Vec::new();
        let mut insert = |item| {
            come.push(self.items.insert(item));
            come[come.len() - 1] as u32
        };
        let splices = splices
            .into_iter()
            .map(|(replaced, items)| (replaced, items.into_iter().map(&mut insert).collect()));
        splice_all(&mut self.ids, splices.collect());

        self.indices.resize(self.indices.len().max(self.len()), 0);
        for index in start..if self.len() == len { end } else { self.len() } {
            self.indices[self.ids[index] as usize] = index as u32;
        }
        (gone, come)
    }
}

impl<T> Index<usize> for Row<T> {
    type Output = T;

    fn index(&self, id: usize) -> &T {
        &self.items[id]
    }
}

impl<T> IndexMut<usize> for Row<T> {
    fn index_mut(&mut self, id: usize) -> &mut T {
        &mut self.items[id]
    }
}

/// The runs in which two rows differ, as ranges in each. It takes linear time, so the runs may not be the shortest.
fn differences<Key: Copy + Eq + Hash>(old: &[Key], new: &[Key]) -> Vec<[Range<usize>; 2]> {
    let (gone, come) = edited(old, new, Key::eq);
    let come = gone.start..gone.start + come.len();
    if gone.is_empty() || come.is_empty() {
        return Vec::from_iter((gone.len() != come.len()).then_some([gone, come]));
    }
    let indices = |row: &[Key], range: Range<usize>| range.map(|index| (row[index], index)).collect();
    let [in_old, in_new]: [FxHashMap<Key, usize>; 2] =
        [indices(old, gone.clone()), indices(new, come.clone())];
    let (mut runs, mut left, mut right) = (Vec::new(), gone.start, come.start);
    while left < gone.end || right < come.end {
        let (from_left, from_right) = (left, right);
        while left < gone.end && right < come.end && old[left] != new[right] {
            // Of two items that both come again in the other row, the one that is nearer there is kept.
            let to_old_item = in_new.get(&old[left]).and_then(|index| index.checked_sub(right));
            let to_new_item = in_old.get(&new[right]).and_then(|index| index.checked_sub(left));
            match to_old_item.is_some_and(|near| to_new_item.is_none_or(|other| near <= other)) {
                true => right += 1,
                false => left += 1,
            }
        }
        if left == gone.end || right == come.end {
            (left, right) = (gone.end, come.end);
        }
        runs.push([from_left..left, from_right..right]);
        while left < gone.end && right < come.end && old[left] == new[right] {
            (left, right) = (left + 1, right + 1);
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::Row;

    /// Turns the row into `new`, and returns how many items came.
    fn replace(row: &mut Row<u8>, new: &[u8]) -> usize {
        let (_, come) = row.splice(row.narrow((0..row.len(), new.to_vec()), |item| *item));
        assert!(row.iter().eq(new));
        assert!((0..row.len()).all(|index| row.index_of(row.id_at(index)) == index));
        come.len()
    }

    #[test]
    fn items_between_two_edits_stay() {
        let mut row = Row::default();
        assert_eq!(replace(&mut row, b"abcdef"), 6);
        assert_eq!(replace(&mut row, b"xbcdeyz"), 3);
        assert_eq!(replace(&mut row, b"zxbcdey"), 1);
        assert_eq!(replace(&mut row, b"xbcdeyz"), 1);
    }

    #[test]
    fn any_row_becomes_any_other() {
        let (mut random, mut row) = (fastrand::Rng::with_seed(1), Row::default());
        for _ in 0..2000 {
            let new: Vec<u8> = (0..random.usize(..9)).map(|_| random.u8(..7)).collect();
            replace(&mut row, &new);
        }
    }
}
