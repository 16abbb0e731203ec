//! All that one program declares. It holds no position, so most keystrokes leave it as it was.

use std::sync::Arc;

use filtering::{Predicate, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::hierarchy::Hierarchy;
use super::scopes::{Namespace, Scopes, differing_keys};
use super::types::{Definition, Type, Types, unknown};
use crate::souffle::parse::outline::{Item, Outline};
use crate::souffle::parse::syntax::{
    Attribute, Declaration, Name, Statement, TypeDeclaration, TypeDefinition,
};
use crate::souffle::parse::texts::Texts;
use crate::souffle::preprocess::{Branch, BranchId, Preprocessed};

pub struct Environment {
    pub scopes: Scopes,
    pub types: Types,
    /// It follows from `types`.
    pub hierarchy: Hierarchy,
    pub relations: FxHashMap<Predicate, Relation>,
    arities: FxHashMap<Symbol, SmallVec<[u32; 4]>>,
    pub functors: FxHashMap<Symbol, Functor>,
    pub components: FxHashSet<Symbol>,
    pub macros: FxHashSet<Symbol>,
    /// The constant macros that the program uses.
    constants: FxHashMap<Symbol, Constant>,
    pub branches: Vec<Branch>,
    /// Numbers have 64 bits and not 32.
    pub is_wide: bool,
}

#[derive(PartialEq)]
pub struct Relation {
    /// The name and type of each attribute.
    pub attributes: Vec<(Symbol, Type)>,
    pub is_inline: bool,
    /// Those that all its declarations have.
    pub qualifiers: Vec<&'static str>,
    pub has_lattice: bool,
    /// It is declared wherever all of these branches are taken.
    pub branches: Vec<BranchId>,
}

#[derive(PartialEq)]
pub struct Functor {
    pub parameters: Vec<Type>,
    pub result: Type,
    pub is_stateful: bool,
}

#[derive(Default, PartialEq)]
struct Constant {
    /// The first block from which on it keeps its meaning.
    from: usize,
    /// Its value has an operator and no parentheses, so it is no operand.
    is_compound: bool,
}

/// Where a statement stands, as far as its meaning depends on that.
#[derive(Clone)]
pub struct Site {
    pub environment: Arc<Environment>,
    pub scope: usize,
    pub branch: BranchId,
    pub block: Option<usize>,
}

impl Environment {
    pub fn new(outline: &Outline, texts: &Texts, scopes: Scopes, is_wide: bool) -> Self {
        let preprocessed = &outline.preprocessed;
        let mut environment = Self {
            scopes,
            types: Types::default(),
            hierarchy: Hierarchy::new(&Types::default()),
            relations: FxHashMap::default(),
            arities: FxHashMap::default(),
            functors: FxHashMap::default(),
            components: outline.bodies.iter().flat_map(|body| body.components.keys().copied()).collect(),
            macros: macros(preprocessed),
            constants: constants(preprocessed),
            branches: preprocessed.branches.clone(),
            is_wide,
        };
        let mut deltas = Vec::new();
        for scope in 0..environment.scopes.all.len() {
            for item in outline.items(texts, environment.scopes.all[scope].body, |listed| listed.declares) {
                item.chunk
                    .statements
                    .iter()
                    .for_each(|(statement, _)| environment.declare(statement, scope, &item, &mut deltas));
            }
        }
        deltas.into_iter().for_each(|(name, of)| environment.declare_delta(name, of));
        environment.hierarchy = Hierarchy::new(&environment.types);
        environment
    }

    /// The names of the relations and functors that the two declare differently. `None` if anything else differs.
    pub fn changes_since(&self, earlier: &Self) -> Option<Vec<Symbol>> {
        let Self {
            scopes,
            types,
            hierarchy: _,
            relations,
            arities,
            functors,
            components,
            macros,
            constants,
            branches,
            is_wide,
        } = self;
        let is_alike = (types, components, macros) == (&earlier.types, &earlier.components, &earlier.macros)
            && (constants, branches, is_wide) == (&earlier.constants, &earlier.branches, &earlier.is_wide);
        let mut changed = is_alike.then(|| scopes.changes_since(&earlier.scopes))??;
        changed.extend(differing_keys(relations, &earlier.relations).map(|predicate| predicate.name));
        changed.extend(
            differing_keys(arities, &earlier.arities).chain(differing_keys(functors, &earlier.functors)),
        );
        Some(changed)
    }

    /// Whether all that it has from the preprocessor is still so.
    pub fn agrees_with(&self, preprocessed: &Preprocessed, is_wide: bool) -> bool {
        self.is_wide == is_wide
            && self.branches == preprocessed.branches
            && self.macros == macros(preprocessed)
            && self.constants == constants(preprocessed)
    }

    fn declare(
        &mut self,
        statement: &Statement,
        scope: usize,
        item: &Item,
        deltas: &mut Vec<(Symbol, Symbol)>,
    ) {
        match statement {
            Statement::Relations(Declaration { names, delta_of: Some(of), .. }) => {
                let resolve = |name: &Name| self.scopes.resolve(scope, Namespace::Relation, name.text);
                deltas.extend(names.iter().map(|name| (resolve(name), resolve(of))));
            }
            Statement::Relations(declaration) => self.declare_relations(declaration, scope, item.branch),
            Statement::Type(declaration) => self.declare_type(declaration, scope),
            Statement::Functor(functor) => {
                let parameters = functor.parameters.iter().map(|name| name.text).collect();
                let mut declared =
                    Functor { parameters, result: functor.result.text, is_stateful: functor.is_stateful };
                if self.functors.get(&functor.name.text).is_some_and(|known| *known != declared) {
                    declared = Functor { parameters: Vec::new(), result: unknown(), is_stateful: true };
                }
                self.functors.insert(functor.name.text, declared);
            }
            _ => {}
        }
    }

    fn declare_relations(&mut self, declaration: &Declaration, scope: usize, branch: BranchId) {
        let typed = |attribute: &Attribute| {
            (attribute.name.text, self.scopes.resolve(scope, Namespace::Type, attribute.type_name.text))
        };
        for name in &declaration.names {
            let attributes: Vec<_> = declaration.attributes.iter().map(typed).collect();
            let name = self.scopes.resolve(scope, Namespace::Relation, name.text);
            let is_inline = declaration.qualifiers.contains(&"inline");
            let branches = || {
                self.scopes.all[scope]
                    .branches
                    .iter()
                    .copied()
                    .chain((branch != 0).then_some(branch))
                    .collect()
            };
            let arity = attributes.len() as u32;
            let known = self.relations.entry(Predicate { name, arity }).or_insert_with(|| {
                self.arities.entry(name).or_default().push(arity);
                Relation {
                    attributes: attributes.clone(),
                    is_inline,
                    qualifiers: declaration.qualifiers.clone(),
                    has_lattice: false,
                    branches: branches(),
                }
            });
            known.is_inline |= is_inline;
            known.qualifiers.retain(|qualifier| declaration.qualifiers.contains(qualifier));
            known.has_lattice |= declaration.attributes.iter().any(|attribute| attribute.is_lattice);
            for ((_, known), _) in
                known.attributes.iter_mut().zip(attributes).filter(|(known, new)| known.1 != new.1)
            {
                *known = unknown();
            }
        }
    }

    /// A `debug_delta` relation has the arguments of its original, and then the iteration.
    fn declare_delta(&mut self, name: Symbol, of: Symbol) {
        for original in self.named(of).collect::<Vec<_>>() {
            let mut attributes = self.relations[&original].attributes.clone();
            attributes.push(("iteration".into(), "unsigned".into()));
            let arity = original.arity + 1;
            self.relations.insert(
                Predicate { name, arity },
                Relation {
                    attributes,
                    is_inline: false,
                    qualifiers: Vec::new(),
                    has_lattice: false,
                    branches: Vec::new(),
                },
            );
            self.arities.entry(name).or_default().push(arity);
        }
    }

    fn declare_type(&mut self, declaration: &TypeDeclaration, scope: usize) {
        let resolve = |name: &Name| self.scopes.resolve(scope, Namespace::Type, name.text);
        let fields = |attributes: &[Attribute]| {
            attributes.iter().map(|attribute| resolve(&attribute.type_name)).collect()
        };
        let name = resolve(&declaration.name);
        let definition = match &declaration.definition {
            TypeDefinition::Legacy { is_number } => {
                Definition::Subtype(if *is_number { "number" } else { "symbol" }.into())
            }
            TypeDefinition::Subtype(supertype) => Definition::Subtype(resolve(supertype)),
            TypeDefinition::Union(members) => Definition::Union(members.iter().map(resolve).collect()),
            TypeDefinition::Record(attributes) => Definition::Record(fields(attributes)),
            TypeDefinition::Sum(branches) => {
                for (branch, attributes) in branches {
                    self.types.define(
                        resolve(branch),
                        Definition::Branch { sum: name, fields: fields(attributes) },
                    );
                }
                Definition::Sum
            }
        };
        self.types.define(name, definition);
    }

    /// The declared predicates of any arity with this name.
    pub fn named(&self, name: Symbol) -> impl Iterator<Item = Predicate> {
        self.arities.get(&name).into_iter().flatten().map(move |&arity| Predicate { name, arity })
    }

    pub fn is_compound_constant(&self, name: Symbol) -> bool {
        self.constants.get(&name).is_some_and(|constant| constant.is_compound)
    }
}

fn macros(preprocessed: &Preprocessed) -> FxHashSet<Symbol> {
    preprocessed.last_change.keys().map(|name| Symbol::from(name)).collect()
}

fn constants(preprocessed: &Preprocessed) -> FxHashMap<Symbol, Constant> {
    let mut constants: FxHashMap<Symbol, Constant> = FxHashMap::default();
    for unit in &preprocessed.units {
        for (value, used) in unit.constants_in(&(0..unit.text.len())).filter(|(_, used)| used.always_defined)
        {
            let constant = constants.entry(Symbol::from(&used.names[0])).or_default();
            let changes = used.names.iter().filter_map(|name| preprocessed.last_change.get(name));
            constant.from = changes.fold(constant.from, |latest, change| latest.max(*change));
            constant.is_compound |= !is_operand(&unit.text[value.clone()]);
        }
    }
    constants
}

fn is_operand(value: &str) -> bool {
    let mut depth = 0;
    let mut is_inside = |character: char| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth > 0 || character == ')' || character == '.' || character.is_alphanumeric()
    };
    value.starts_with(['"', '[']) || value.trim_start_matches('-').chars().all(&mut is_inside)
}

impl Site {
    pub fn resolve(&self, namespace: Namespace, name: Symbol) -> Symbol {
        self.environment.scopes.resolve(self.scope, namespace, name)
    }

    pub fn predicate(&self, name: &Name, arity: usize) -> Predicate {
        Predicate { name: self.resolve(Namespace::Relation, name.text), arity: arity as u32 }
    }

    pub fn relation(&self, name: &Name, arity: usize) -> Option<&Relation> {
        self.environment.relations.get(&self.predicate(name, arity))
    }

    pub fn types(&self) -> &Types {
        &self.environment.types
    }

    fn branches(&self) -> impl Iterator<Item = BranchId> {
        self.environment.scopes.all[self.scope].branches.iter().copied().chain([self.branch])
    }

    /// Whether the statement is part of the program under the macros at hand.
    pub fn is_active(&self) -> bool {
        self.is_real() && self.branches().all(|branch| self.environment.branches[branch].active)
    }

    pub fn is_conditional(&self) -> bool {
        self.branches().any(|branch| branch != 0)
    }

    pub fn is_real(&self) -> bool {
        self.environment.scopes.all[self.scope].is_real
    }

    /// Whether every `-M` that keeps this statement takes that branch too.
    pub fn implies(&self, wanted: BranchId) -> bool {
        let parent = |branch: &BranchId| (*branch != 0).then(|| self.environment.branches[*branch].parent);
        self.branches().any(|branch| std::iter::successors(Some(branch), parent).any(|outer| outer == wanted))
    }

    /// Whether the constant macro has its final meaning here.
    pub fn knows_constant(&self, name: Symbol) -> bool {
        self.environment
            .constants
            .get(&name)
            .zip(self.block)
            .is_some_and(|(constant, block)| constant.from <= block)
    }

    /// Under some `-M`, the name means something declared further out.
    pub fn is_ambiguous(&self, namespace: Namespace, name: Symbol) -> bool {
        let mut candidates = self.environment.scopes.candidates(self.scope, namespace, name);
        self.scope != 0
            && candidates.next().is_some_and(|(_, branch)| !self.implies(branch))
            && candidates.next().is_some()
    }

    /// The branches of the `.override` statements that replace the rules with this head.
    fn overriding(&self, head: &Name) -> impl Iterator<Item = BranchId> {
        let overridden = &self.environment.scopes.all[self.scope].overridden;
        overridden
            .iter()
            .filter(|(name, _)| head.text.split('.').next() == Some(name))
            .map(|(_, branch)| *branch)
    }

    pub fn overrides(&self, head: &Name) -> bool {
        self.overriding(head).any(|branch| self.implies(branch))
    }

    pub fn may_override(&self, head: &Name) -> bool {
        self.overriding(head).next().is_some()
    }
}
