//! Follows an edit: unlinks the rules that went, and normalises and links those that came.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::components::{LOOSE, Loose};
use super::{Derived, Graph, LinkedClause, LinkedRule};
use crate::normal_form::NormalRule;
use crate::row::Splice;
use crate::{Predicate, Role, Rule, Theory};

/// What an edit did to the graph. An id may be among those that went and among those that came.
#[derive(Default)]
pub(crate) struct Delta {
    pub gone_clauses: Vec<usize>,
    /// A rule that was normalised again counts as one that went and one that came.
    pub gone_rules: Vec<usize>,
    pub gone_predicates: Vec<usize>,
    pub gone_components: Vec<usize>,
    pub new_rules: Vec<usize>,
    pub new_components: Vec<usize>,
    /// The derived predicates that lost a reader.
    pub less_read: Vec<usize>,
    /// The predicates that no rule reads any more.
    pub unread: Vec<Predicate>,
    /// The predicates whose [`Sort`](crate::normal_form::Sort) changed.
    pub resorted: Vec<Predicate>,
    /// The derived predicates that became observed, or ceased to be.
    pub toggled_observed: Vec<usize>,
    /// Likewise for being immovable.
    pub toggled_immovable: Vec<usize>,
    /// Likewise for being open.
    pub toggled_open: Vec<usize>,
    /// Likewise for being relied on.
    pub toggled_reliance: Vec<usize>,
}

impl Graph {
    /// With `is_theory_new`, all rules are normalised again.
    pub fn edit(
        &mut self,
        splices: Vec<Splice<LinkedClause>>,
        roles: &[(Predicate, Role)],
        theory: &Theory,
        is_theory_new: bool,
    ) -> Delta {
        let (mut delta, mut loose) = (Delta::default(), Loose::default());
        let (gone, come) = self.clauses.splice(splices);
        let bereft = self.unlink(&gone, &mut loose, &mut delta);
        self.define_heads(&come, bereft, &mut loose, &mut delta);
        self.assign_roles(roles, &mut delta);

        let mut stale: Vec<usize> = match is_theory_new {
            true => self.rules.iter().map(|(id, _)| id).collect(),
            false => delta.resorted.iter().flat_map(|predicate| self.readers(*predicate)).collect(),
        };
        stale.sort_unstable();
        stale.dedup();
        stale.into_iter().for_each(|rule| self.relink(rule, theory, &mut loose, &mut delta));
        come.into_iter().for_each(|clause| self.link(clause, theory, &mut delta));
        delta.less_read.sort_unstable();
        delta.less_read.dedup();
        delta.less_read.retain(|predicate| self.predicates.contains(*predicate));
        delta.unread.retain(|predicate| !self.readers.contains_key(predicate));

        self.find_components(loose, &mut delta);
        self.renew_reliance(&mut delta);
        delta
    }

    /// Removes the rules of these clauses. Returns the derived predicates that are left without any.
    fn unlink(
        &mut self,
        gone: &[(usize, LinkedClause)],
        loose: &mut Loose,
        delta: &mut Delta,
    ) -> FxHashSet<usize> {
        let (mut heads, mut read) = (FxHashSet::default(), FxHashSet::default());
        for (id, LinkedClause { clause, rules }) in gone {
            delta.gone_clauses.push(*id);
            for (id, original) in rules.iter().zip(clause.rules()) {
                self.dissolve(self.rules[*id].component, loose, delta);
                let rule = self.rules.remove(*id);
                heads.extend(rule.head);
                original.walk_atoms(&mut |atom| read.extend([atom.predicate]));
                delta.less_read.extend(rule.targets());
                delta.gone_rules.push(*id);
            }
        }
        let gone: FxHashSet<usize> = delta.gone_rules.iter().copied().collect();
        for predicate in read {
            let readers = self.readers.entry(predicate).or_default();
            readers.retain(|rule| !gone.contains(&(*rule as usize)));
            if readers.is_empty() {
                self.readers.remove(&predicate);
                delta.unread.push(predicate);
            }
        }
        heads.retain(|head| {
            self.predicates[*head].rules.retain(|rule| !gone.contains(rule));
            self.predicates[*head].rules.is_empty()
        });
        heads
    }

    /// Makes the heads of the new clauses derived. Those of the `bereft` that get no new rule become inputs.
    fn define_heads(
        &mut self,
        come: &[usize],
        mut bereft: FxHashSet<usize>,
        loose: &mut Loose,
        delta: &mut Delta,
    ) {
        let rules = come.iter().flat_map(|clause| self.clauses[*clause].clause.rules());
        let heads: Vec<Predicate> = rules.flat_map(|rule| &rule.head).map(|head| head.predicate).collect();
        for predicate in heads {
            if let Some(&head) = self.index.get(&predicate) {
                bereft.remove(&head);
                self.dissolve(self.predicates[head].component, loose, delta);
                continue;
            }
            let head = self.predicates.insert(Derived {
                predicate,
                role: Role::default(),
                rules: SmallVec::new(),
                component: LOOSE,
                member: 0,
                is_relied_on: false,
                has_base: false,
            });
            self.index.insert(predicate, head);
            loose.add_new(head);
            delta.resorted.push(predicate);
        }
        for head in bereft {
            let Derived { predicate, .. } = self.predicates.remove(head);
            self.index.remove(&predicate);
            delta.gone_predicates.push(head);
            delta.resorted.push(predicate);
        }
    }

    fn assign_roles(&mut self, roles: &[(Predicate, Role)], delta: &mut Delta) {
        for &(predicate, role) in roles {
            let before = match role == Role::default() {
                true => self.roles.remove(&predicate),
                false => self.roles.insert(predicate, role),
            };
            let before = before.unwrap_or_default();
            let Some(&id) = self.index.get(&predicate) else {
                delta.resorted.extend((before.immovable != role.immovable).then_some(predicate));
                continue;
            };
            self.renew_role(id);
            delta.toggled_observed.extend((before.observed != role.observed).then_some(id));
            delta.toggled_immovable.extend((before.immovable != role.immovable).then_some(id));
            delta.toggled_open.extend((before.open != role.open).then_some(id));
        }
    }

    /// Normalises a rule again, since the sort of one of its atoms or the theory has changed.
    fn relink(&mut self, id: usize, theory: &Theory, loose: &mut Loose, delta: &mut Delta) {
        self.dissolve(self.rules[id].component, loose, delta);
        delta.less_read.extend(self.rules[id].targets());
        self.rules[id] = self.linked(self.rules[id].clause, self.rules[id].position, theory);
        delta.gone_rules.push(id);
        delta.new_rules.push(id);
    }

    fn link(&mut self, clause: usize, theory: &Theory, delta: &mut Delta) {
        for position in 0..self.clauses[clause].clause.rules().len() {
            let rule = self.linked(clause, position, theory);
            let (head, id) = (rule.head, self.rules.insert(rule));
            head.into_iter().for_each(|head| self.predicates[head].rules.push(id));
            self.clauses[clause].rules.push(id);
            self.clauses[clause].clause.rules()[position].walk_atoms(&mut |atom| {
                let readers = self.readers.entry(atom.predicate).or_default();
                readers.extend((readers.last() != Some(&(id as u32))).then_some(id as u32));
            });
            delta.new_rules.push(id);
        }
    }

    /// The rule in normal form, in no component yet.
    fn linked(&self, clause: usize, position: usize, theory: &Theory) -> LinkedRule {
        let original: &Rule = &self.clauses[clause].clause.rules()[position];
        let normal = NormalRule::new(theory, original, &|atom| self.sort(atom.predicate));
        LinkedRule {
            head: normal.head.as_ref().map(|head| self.index[&head.predicate]),
            targets: normal.reads.iter().map(|read| self.index[&read.atom.predicate] as u32).collect(),
            normal,
            clause,
            position,
            component: LOOSE,
        }
    }

    fn renew_reliance(&mut self, delta: &mut Delta) {
        let gained = self.rules_of(&delta.new_rules).flat_map(LinkedRule::positive_reads);
        let gained: Vec<(usize, bool)> = gained.map(|(_, target)| (target, true)).collect();
        let is_relied_on = |predicate: usize| {
            let mut readers = self.readers(self.predicates[predicate].predicate);
            readers.any(|rule| self.rules[rule].positive_reads().any(|(_, target)| target == predicate))
        };
        let lost: Vec<_> =
            delta.less_read.iter().map(|predicate| (*predicate, is_relied_on(*predicate))).collect();
        for (predicate, is_relied_on) in gained.into_iter().chain(lost) {
            if std::mem::replace(&mut self.predicates[predicate].is_relied_on, is_relied_on) != is_relied_on {
                delta.toggled_reliance.push(predicate);
            }
        }
    }
}
