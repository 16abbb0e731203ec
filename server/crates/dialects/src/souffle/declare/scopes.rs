//! Instantiates components as Soufflé does, and says what a name means inside each instance.

use std::hash::Hash;

use filtering::Symbol;
use rustc_hash::FxHashMap;

use crate::souffle::parse::outline::{Item, Outline};
use crate::souffle::parse::syntax::{ComponentType, Statement, TypeDefinition};
use crate::souffle::parse::texts::Texts;
use crate::souffle::preprocess::{BranchId, Location};

const LOOKUP_STEPS: usize = 500;
const DEPTH: usize = 100;
/// The text of all instances together, where a statement counts as at least `STATEMENT_BYTES`.
const INSTANCE_BYTES: usize = 4 << 20;
const STATEMENT_BYTES: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Relation,
    /// The branches of sum types too.
    Type,
    Instance,
}

/// The top level, or what one `.init` makes.
#[derive(Default)]
pub struct Instance {
    /// Such as `outer.inner.`.
    pub prefix: Symbol,
    parent: Option<usize>,
    /// What is declared in it or in its own instances: the full name, and the declaration's branch.
    names: FxHashMap<(Namespace, Symbol), (Symbol, BranchId)>,
}

/// One component's body within one instance.
#[derive(Clone, Default, PartialEq)]
pub struct Scope {
    pub instance: usize,
    pub body: usize,
    /// What the component's parameters stand for.
    binding: Vec<(Symbol, Symbol)>,
    /// The relations whose rules an heir replaces, each with the branch of its `.override`.
    pub overridden: Vec<(Symbol, BranchId)>,
    /// The branches of the `.init` and `.comp` statements that it comes from.
    pub branches: Vec<BranchId>,
    /// Otherwise nothing instantiates the component, and the scope only serves to name things.
    pub is_real: bool,
}

pub struct Scopes {
    pub instances: Vec<Instance>,
    /// The first is the top level.
    pub all: Vec<Scope>,
}

/// Why instantiation stopped at an `.init` or a base.
pub enum Obstacle {
    Unknown(Symbol),
    Limit(String),
}

impl Scopes {
    pub fn new(outline: &Outline, texts: &Texts) -> (Self, Vec<(Location, Obstacle)>) {
        let scopes = Self { instances: vec![Instance::default()], all: Vec::new() };
        let mut builder =
            Builder { outline, texts, scopes, bytes: 0, open: Vec::new(), obstacles: Vec::new() };
        builder.enter(Scope { is_real: true, ..Scope::default() }, 0);
        let mut is_used = vec![false; outline.bodies.len()];
        let mut known = 0;
        // Heirs come after their bases, and give them a scope too.
        for body in (1..outline.bodies.len()).rev() {
            let entered = &builder.scopes.all;
            entered[std::mem::replace(&mut known, entered.len())..]
                .iter()
                .for_each(|scope| is_used[scope.body] = true);
            if let Some((name, _)) = header(outline, body).filter(|_| !is_used[body]) {
                let prefix = format!("{}.", name.name.text).into();
                builder.scopes.instances.push(Instance { prefix, parent: Some(0), ..Instance::default() });
                let binding = name.parameters.iter().map(|formal| (formal.text, formal.text)).collect();
                builder.enter(
                    Scope { instance: builder.scopes.instances.len() - 1, body, binding, ..Scope::default() },
                    0,
                );
            }
        }
        (builder.scopes, builder.obstacles)
    }

    /// The relations that only one of the two declares, or that they declare differently.
    ///
    /// `None` if they differ in anything else.
    pub fn changes_since(&self, earlier: &Self) -> Option<Vec<Symbol>> {
        (self.all == earlier.all && self.instances.len() == earlier.instances.len()).then_some(())?;
        let mut changed = Vec::new();
        for (now, before) in self.instances.iter().zip(&earlier.instances) {
            ((now.prefix, now.parent) == (before.prefix, before.parent)).then_some(())?;
            for (namespace, name) in differing_keys(&now.names, &before.names) {
                changed.push((namespace == Namespace::Relation).then_some(name)?);
            }
        }
        Some(changed)
    }

    /// The declarations that `name` could mean in a scope, innermost first.
    pub fn candidates(
        &self,
        scope: usize,
        namespace: Namespace,
        name: Symbol,
    ) -> impl Iterator<Item = (Symbol, BranchId)> {
        let scope = &self.all[scope];
        let name = if namespace == Namespace::Type { scope.bound(name) } else { name };
        let chain = std::iter::successors(Some(scope.instance), |instance| self.instances[*instance].parent);
        chain.filter_map(move |instance| self.instances[instance].names.get(&(namespace, name)).copied())
    }

    /// The full name, or the name as it is if nothing declares it.
    pub fn resolve(&self, scope: usize, namespace: Namespace, name: Symbol) -> Symbol {
        let undeclared = || if namespace == Namespace::Type { self.all[scope].bound(name) } else { name };
        if scope == 0 {
            name
        } else {
            self.candidates(scope, namespace, name).next().map_or_else(undeclared, |(full, _)| full)
        }
    }

    pub fn is_parameter(&self, scope: usize, name: Symbol) -> bool {
        self.all[scope].binding.iter().any(|(formal, _)| *formal == name)
    }

    pub fn prefix(&self, scope: usize) -> Symbol {
        self.instances[self.all[scope].instance].prefix
    }
}

impl Scope {
    pub fn bound(&self, name: Symbol) -> Symbol {
        self.binding.iter().find(|(formal, _)| *formal == name).map_or(name, |(_, actual)| *actual)
    }
}

struct Builder<'a> {
    outline: &'a Outline,
    texts: &'a Texts,
    scopes: Scopes,
    bytes: usize,
    /// The bodies that are being instantiated, each with its parameters.
    open: Vec<(usize, Vec<(Symbol, Symbol)>)>,
    obstacles: Vec<(Location, Obstacle)>,
}

impl Builder<'_> {
    fn enter(&mut self, scope: Scope, depth: usize) {
        let body = &self.outline.bodies[scope.body];
        if let Some(header) = &body.header {
            let size = |item: Item| STATEMENT_BYTES.max(item.span.len() - item.chunk.start);
            self.bytes += self
                .outline
                .items(self.texts, scope.body, |_| true)
                .chain([header.clone()])
                .map(size)
                .sum::<usize>();
        }
        self.scopes.all.push(scope.clone());
        let mut for_bases = scope.clone();
        for item in self.outline.items(self.texts, scope.body, |listed| listed.declares) {
            for (statement, _) in &item.chunk.statements {
                let mut declare = |namespace, name| self.declare(&scope, namespace, name, item.branch);
                match statement {
                    Statement::Relations(declaration) => {
                        declaration.names.iter().for_each(|name| declare(Namespace::Relation, name.text))
                    }
                    Statement::Type(declaration) => {
                        declare(Namespace::Type, scope.bound(declaration.name.text));
                        if let TypeDefinition::Sum(branches) = &declaration.definition {
                            branches
                                .iter()
                                .for_each(|(name, _)| declare(Namespace::Type, scope.bound(name.text)));
                        }
                    }
                    Statement::Override(name) => for_bases.overridden.push((name.text, item.branch)),
                    Statement::Instance { name, component } => {
                        declare(Namespace::Instance, name.text);
                        let prefix =
                            format!("{}{}.", self.scopes.instances[scope.instance].prefix, name.text).into();
                        let instance = self.scopes.instances.len();
                        self.scopes.instances.push(Instance {
                            prefix,
                            parent: Some(scope.instance),
                            ..Instance::default()
                        });
                        self.instantiate(
                            &item,
                            component,
                            scope.body,
                            &Scope { instance, overridden: Vec::new(), ..scope.clone() },
                            depth,
                        );
                    }
                    _ => {}
                }
            }
        }
        if let (Some(item), Some((_, bases))) = (&body.header, header(self.outline, scope.body)) {
            bases.iter().for_each(|base| self.instantiate(item, base, body.parent, &for_bases, depth));
        }
    }

    /// Enters the component that `used` means inside the body `within`: each of them, if branches define several.
    fn instantiate(&mut self, item: &Item, used: &ComponentType, within: usize, outer: &Scope, depth: usize) {
        let name = outer.bound(used.name.text);
        let bodies = find(self.outline, within, name, outer, &mut { LOOKUP_STEPS });
        let outline = self.outline;
        let binding = |body: usize| -> Vec<(Symbol, Symbol)> {
            let formals = header(outline, body).into_iter().flat_map(|(name, _)| &name.parameters);
            formals
                .zip(&used.parameters)
                .map(|(formal, actual)| (formal.text, outer.bound(actual.text)))
                .collect()
        };
        let obstacle = match bodies {
            [] => Some(Obstacle::Unknown(name)),
            // That is what a component looks like until its `}` is typed.
            _ if bodies.iter().any(|body| self.open.contains(&(*body, binding(*body)))) => {
                Some(Obstacle::Limit(format!("`{name}` contains itself, so components nest without end")))
            }
            _ if depth == DEPTH => Some(Obstacle::Limit(format!("components nest more than {DEPTH} deep"))),
            _ if self.bytes > INSTANCE_BYTES => Some(Obstacle::Limit(format!(
                "the instances hold more than {} MiB of text",
                INSTANCE_BYTES >> 20
            ))),
            _ => None,
        };
        if let Some(obstacle) = obstacle {
            let location = self.outline.location(item, &used.name.span);
            let matters = outer.is_real && (self.outline.is_active(item) || !bodies.is_empty());
            if matters && !self.obstacles.iter().any(|(known, _)| *known == location) {
                self.obstacles.push((location, obstacle));
            }
            return;
        }
        for &body in bodies {
            let mut scope = Scope { body, binding: binding(body), ..outer.clone() };
            let origins = [item].into_iter().chain(&self.outline.bodies[body].header);
            scope.branches.extend(
                origins
                    .map(|item| item.branch)
                    .filter(|branch| *branch != 0 && !outer.branches.contains(branch)),
            );
            self.open.push((body, scope.binding.clone()));
            self.enter(scope, depth + 1);
            self.open.pop();
        }
    }

    fn declare(&mut self, scope: &Scope, namespace: Namespace, name: Symbol, branch: BranchId) {
        let instances = &mut self.scopes.instances;
        let full = if scope.instance == 0 {
            name
        } else {
            format!("{}{name}", instances[scope.instance].prefix).into()
        };
        let mut next = Some(scope.instance);
        while let Some(instance) =
            next.filter(|instance| scope.is_real || *instance != 0).map(|index| &mut instances[index])
        {
            let local = if instance.prefix.is_empty() { full } else { full[instance.prefix.len()..].into() };
            instance.names.entry((namespace, local)).or_insert((full, branch));
            next = instance.parent;
        }
    }
}

/// The bodies that a name which is no parameter means inside the body `within`.
pub fn find_component(outline: &Outline, within: usize, name: Symbol) -> &[usize] {
    find(outline, within, name, &Scope::default(), &mut { LOOKUP_STEPS })
}

/// Looks in each enclosing component and in its bases, from the inside out.
fn find<'a>(
    outline: &'a Outline,
    mut within: usize,
    name: Symbol,
    scope: &Scope,
    steps: &mut usize,
) -> &'a [usize] {
    loop {
        let body = &outline.bodies[within];
        if let Some(found) = body.components.get(&name) {
            return found;
        }
        for base in header(outline, within).into_iter().flat_map(|(_, bases)| bases) {
            let Some(left) = steps.checked_sub(1) else { break };
            *steps = left;
            for &base in find(outline, body.parent, scope.bound(base.name.text), scope, steps) {
                if let found @ [_, ..] = find(outline, base, name, scope, steps) {
                    return found;
                }
            }
        }
        if within == 0 {
            return &[];
        }
        within = body.parent;
    }
}

/// The keys that only one of the maps has, or that have different values.
pub(super) fn differing_keys<Key: Copy + Eq + Hash, Value: PartialEq>(
    left: &FxHashMap<Key, Value>,
    right: &FxHashMap<Key, Value>,
) -> impl Iterator<Item = Key> {
    let changed = left.iter().filter(|(key, value)| right.get(key) != Some(value)).map(|(key, _)| *key);
    changed.chain(right.keys().filter(|key| !left.contains_key(key)).copied())
}

/// A component's name with its parameters, and its bases.
pub fn header(outline: &Outline, body: usize) -> Option<(&ComponentType, &[ComponentType])> {
    match &outline.bodies[body].header.as_ref()?.chunk.statements[..] {
        [(Statement::Component { name, bases }, _)] => Some((name, bases)),
        _ => None,
    }
}
