//! The constraints of operators and built-in functions, most of which have several overloads.

use smallvec::SmallVec;

use super::{Choice, Reason, Solver};
use crate::souffle::check::types::builtins::{Builtin, Overload};
use crate::souffle::check::types::sets::Set;
use crate::souffle::declare::hierarchy::Sort;

/// Only this many arguments of a function are searched for the cause of a conflict.
const CULPRITS: usize = 16;

impl Solver<'_> {
    pub(super) fn builtin(&mut self, part: usize, builtin: &'static Builtin) {
        let children = &self.parts[part].children;
        match self.solution.choices[part] {
            Choice::Overload(_) if builtin.is_infix => {}
            Choice::Overload(overload) => {
                self.below(part, overload.1.constant(), asks(part, None, overload.1));
                for (position, child) in children.iter().enumerate().filter(|_| !builtin.is_ord()) {
                    let sort = overload.parameter(position);
                    self.below(*child, sort.constant(), asks(part, Some(position), sort));
                }
            }
            _ => self.overloaded(part, builtin),
        }
        children.iter().filter(|_| builtin.is_infix).for_each(|operand| self.share_primitive(*operand, part));
    }

    /// Rules out the overloads that do not fit, and applies the last one that is left.
    fn overloaded(&mut self, part: usize, builtin: &'static Builtin) {
        let (hierarchy, children) = (self.hierarchy, &self.parts[part].children);
        let mut left: SmallVec<[&Overload; 6]> = SmallVec::new();
        for (index, overload) in builtin.overloads.iter().enumerate() {
            let fits = self.fits(part, overload, |part, sort| self.set(part).allows(sort, hierarchy));
            self.excluded[part] |= u8::from(!fits) << index;
            left.extend((self.excluded[part] >> index & 1 == 0).then_some(overload));
        }
        match left[..] {
            [] => {
                let involved = || children.iter().copied().chain([part]);
                if involved().all(|part| !self.set(part).is_empty()) {
                    let reasons: Vec<_> =
                        self.culprits(part, builtin).into_iter().map(|it| self.reason(it)).collect();
                    self.conflict(part, reasons, false);
                }
                self.update(part, Set::none(), None, None);
            }
            [overload] => {
                for (position, child) in children.iter().enumerate().filter(|_| !builtin.is_ord()) {
                    let sort = overload.parameter(position);
                    let narrowed = self.set(*child).within(&[sort], hierarchy);
                    self.update(*child, narrowed, self.reason(*child), Some(*child));
                }
                match builtin.is_infix || std::mem::replace(&mut self.is_reset[part], true) {
                    true => self.update(
                        part,
                        self.set(part).within(&[overload.1], hierarchy),
                        self.reason(part),
                        None,
                    ),
                    false => self.update(
                        part,
                        Set::one(overload.1.constant()),
                        Some(asks(part, None, overload.1)),
                        None,
                    ),
                }
            }
            _ => {}
        }
    }

    /// A least set of a function's arguments and its result whose types rule out all its overloads.
    fn culprits(&self, part: usize, builtin: &Builtin) -> Vec<usize> {
        let mut culprits: Vec<usize> =
            self.parts[part].children.iter().copied().take(CULPRITS).chain([part]).collect();
        for index in (0..culprits.len()).rev() {
            let spared = culprits.remove(index);
            let allows =
                |it: usize, sort| !culprits.contains(&it) || self.set(it).allows(sort, self.hierarchy);
            if builtin.overloads.iter().any(|overload| self.fits(part, overload, allows)) {
                culprits.insert(index, spared);
            }
        }
        culprits
    }

    pub(super) fn fits(
        &self,
        part: usize,
        overload: &Overload,
        allows: impl Fn(usize, Sort) -> bool,
    ) -> bool {
        let mut children = self.parts[part].children.iter().enumerate();
        allows(part, overload.1)
            && children.all(|(position, child)| allows(*child, overload.parameter(position)))
    }

    /// An operand and the result of its operator must derive from one primitive type. A union derives from none.
    fn share_primitive(&mut self, operand: usize, result: usize) {
        let hierarchy = self.hierarchy;
        let sorts = |set: &Set| -> SmallVec<[Sort; 4]> {
            let sorts = set.listed().filter(|id| !hierarchy.is_union(*id)).map(|id| hierarchy.sort(id));
            sorts.filter(|sort| sort.is_primitive()).collect()
        };
        let (left, right) = (self.set(operand).clone(), self.set(result).clone());
        let reasons = [self.reason(operand), self.reason(result)];
        let constants = |set: &Set| sorts(set).iter().map(|sort| sort.constant()).collect();
        match (&left, &right) {
            (Set::All, Set::All) => return,
            (Set::All, _) => self.update(operand, constants(&right), reasons[1], None),
            (_, Set::All) => self.update(result, constants(&left), reasons[0], None),
            _ => {
                let (mut common, others) = (sorts(&left), sorts(&right));
                common.retain(|sort| others.contains(sort));
                self.update(operand, left.within(&common, hierarchy), reasons[1], None);
                self.update(result, right.within(&common, hierarchy), reasons[0], None);
            }
        }
        if !left.is_empty()
            && !right.is_empty()
            && (self.set(operand).is_empty() || self.set(result).is_empty())
        {
            match [left, right].iter().position(|set| set.listed().any(|id| hierarchy.is_union(id))) {
                Some(side) => self.conflict(result, [reasons[side]], true),
                None => self.conflict(result, reasons, false),
            }
        }
    }
}

fn asks(part: usize, child: Option<usize>, sort: Sort) -> Reason {
    Reason { part, child, detail: Some(sort.constant()) }
}
