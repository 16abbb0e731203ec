//! Shares the argument lists that hold only variables. Those are numbered as they occur, so most lists recur often.

use std::cell::RefCell;
use std::sync::Arc;

use filtering::Term;
use rustc_hash::FxHashSet;

/// A thread keeps this many lists, and forgets them all when it meets one more.
const MAX_LISTS: usize = 1024;

/// A longer list is unlikely to recur.
const MAX_LENGTH: usize = 8;

pub(crate) fn shared_arguments(terms: impl IntoIterator<Item = Term>) -> Arc<[Term]> {
    thread_local!(static LISTS: RefCell<FxHashSet<Arc<[Term]>>> = RefCell::default());
    let terms: Vec<Term> = terms.into_iter().collect();
    if terms.len() > MAX_LENGTH || !terms.iter().all(|term| matches!(term, Term::Var(_) | Term::Any)) {
        return terms.into();
    }
    LISTS.with_borrow_mut(|lists| {
        if let Some(known) = lists.get(&terms[..]) {
            return known.clone();
        }
        if lists.len() == MAX_LISTS {
            lists.clear();
        }
        let list: Arc<[Term]> = terms.into();
        lists.insert(list.clone());
        list
    })
}
