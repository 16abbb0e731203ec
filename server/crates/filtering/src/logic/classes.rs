//! Which terms are equal: congruence closure over a union-find with integer offsets.

use smallvec::SmallVec;

use crate::{Functor, Law, Operator, Order, Symbol, Term};

/// `node + offset`. The offset is 0 unless the node is an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    pub node: usize,
    pub offset: i128,
}

/// The node of the integer 0, which is always the root of its class: all integers are offsets from it.
pub(super) const ZERO: usize = 0;

pub(super) type Values = SmallVec<[Value; 2]>;

#[derive(PartialEq)]
pub(super) enum Kind {
    Zero,
    /// A variable, parameter, constant or number.
    Leaf(Term),
    Fresh,
    Function(Symbol, Values),
    Apply(Operator, Values),
}

struct Node {
    kind: Kind,
    parent: Value,
    /// Of a root: its class holds integers.
    integer: bool,
    /// Of a root: the constant or constructor in its class.
    head: Option<usize>,
}

/// Whether a term is known to have a value, or that must follow from what is known.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Assume,
    Prove,
}

pub(super) struct Classes {
    nodes: Vec<Node>,
    pub contradictory: bool,
    names_may_be_integers: bool,
}

impl Value {
    pub fn of(node: usize) -> Self {
        Self { node, offset: 0 }
    }

    pub fn plus(self, offset: i128) -> Self {
        Self { node: self.node, offset: self.offset + offset }
    }
}

impl Classes {
    pub fn new(names_may_be_integers: bool) -> Self {
        let mut nodes = Vec::with_capacity(12);
        nodes.push(Node { kind: Kind::Zero, parent: Value::of(ZERO), integer: true, head: None });
        Self { nodes, contradictory: false, names_may_be_integers }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn kind(&self, node: usize) -> &Kind {
        &self.nodes[node].kind
    }

    pub fn find(&self, mut value: Value) -> Value {
        while self.nodes[value.node].parent.node != value.node {
            value = self.nodes[value.node].parent.plus(value.offset);
        }
        value
    }

    pub fn same(&self, left: Value, right: Value) -> bool {
        self.find(left) == self.find(right)
    }

    pub fn is_integer(&self, value: Value) -> bool {
        self.nodes[self.find(value).node].integer
    }

    /// The constant or constructor that the value is known to be.
    pub fn head(&self, value: Value) -> Option<&Kind> {
        self.nodes[self.find(value).node].head.map(|head| self.kind(head))
    }

    /// The integer, number or constant that the value is known to be.
    pub fn constant(&self, value: Value) -> Option<Term> {
        match (self.find(value), self.head(value)) {
            (Value { node: ZERO, offset }, _) => offset.try_into().ok().map(Term::Integer),
            (_, Some(Kind::Leaf(constant))) => Some(constant.clone()),
            _ => None,
        }
    }

    /// `None` if the term is not known to be defined. Assuming an undefined term is a contradiction.
    pub fn value(&mut self, term: &Term, need: Need) -> Option<Value> {
        Some(match term {
            Term::Integer(value) => Value::of(ZERO).plus((*value).into()),
            Term::Any => self.push(Kind::Fresh),
            Term::Var(_) | Term::Parameter(_) | Term::Constant(_) | Term::Number(..) => {
                self.intern(Kind::Leaf(term.clone()), true)?
            }
            Term::Function(name, fields) => {
                let fields = self.values(fields, need)?;
                self.intern(Kind::Function(*name, fields), true)?
            }
            Term::Field(functor, index, whole) => {
                let whole = self.value(whole, need)?;
                self.fields(whole, *functor, need)?[*index as usize]
            }
            Term::Apply(operator, arguments) => {
                let arguments = self.values(arguments, need)?;
                self.apply(*operator, arguments, need)?
            }
        })
    }

    fn values(&mut self, terms: &[Term], need: Need) -> Option<Values> {
        terms.iter().map(|term| self.value(term, need)).collect()
    }

    pub fn fields(&mut self, whole: Value, functor: Functor, need: Need) -> Option<Values> {
        if let Some(Kind::Function(name, fields)) = self.head(whole)
            && (*name, fields.len()) == (functor.name, functor.arity as usize)
        {
            return Some(fields.clone());
        }
        if need == Need::Prove {
            return None;
        }
        let fields: Values = (0..functor.arity).map(|_| self.push(Kind::Fresh)).collect();
        let built = self.push(Kind::Function(functor.name, fields.clone()));
        self.union(whole, built);
        Some(fields)
    }

    fn apply(&mut self, operator: Operator, arguments: Values, need: Need) -> Option<Value> {
        if !matches!(operator.law, Law::Sum(Order::Discrete) | Law::Difference(Order::Discrete)) {
            let defined = need == Need::Assume || operator.law == Law::Total;
            return self.intern(Kind::Apply(operator, arguments), defined);
        }
        if need == Need::Assume {
            arguments.iter().for_each(|argument| self.make_integer(*argument));
        }
        if !arguments.iter().all(|argument| self.is_integer(*argument)) {
            return None;
        }
        let result = match self.fold(operator, &arguments) {
            Some(result) => result,
            None => self.intern(Kind::Apply(operator, arguments), true)?,
        };
        self.make_integer(result);
        Some(result)
    }

    /// A sum or difference as an offset from one operand, if the other is a known integer.
    fn fold(&self, operator: Operator, arguments: &[Value]) -> Option<Value> {
        let [left, right] = *arguments else { return None };
        let (left, right) = (self.find(left), self.find(right));
        match operator.law {
            Law::Sum(Order::Discrete) if right.node == ZERO => Some(left.plus(right.offset)),
            Law::Sum(Order::Discrete) if left.node == ZERO => Some(right.plus(left.offset)),
            Law::Difference(Order::Discrete) if right.node == ZERO => Some(left.plus(-right.offset)),
            _ => None,
        }
    }

    fn intern(&mut self, kind: Kind, create: bool) -> Option<Value> {
        match self.nodes.iter().position(|node| self.congruent(&node.kind, &kind)) {
            Some(node) => Some(Value::of(node)),
            None => create.then(|| self.push(kind)),
        }
    }

    fn congruent(&self, left: &Kind, right: &Kind) -> bool {
        let same = |left: &Values, right: &Values| {
            left.len() == right.len() && left.iter().zip(right).all(|(left, right)| self.same(*left, *right))
        };
        match (left, right) {
            (Kind::Leaf(left), Kind::Leaf(right)) => left == right,
            (Kind::Function(f, left), Kind::Function(g, right)) => f == g && same(left, right),
            (Kind::Apply(f, left), Kind::Apply(g, right)) => f == g && same(left, right),
            _ => false,
        }
    }

    fn push(&mut self, kind: Kind) -> Value {
        let node = self.nodes.len();
        let is_head = matches!(kind, Kind::Function(..) | Kind::Leaf(Term::Constant(_) | Term::Number(..)));
        self.nodes.push(Node {
            kind,
            parent: Value::of(node),
            integer: false,
            head: is_head.then_some(node),
        });
        Value::of(node)
    }

    pub fn make_integer(&mut self, value: Value) {
        let root = self.find(value).node;
        self.nodes[root].integer = true;
        if self.nodes[root].head.is_some_and(|head| self.may_be_integer(self.kind(head))) {
            self.nodes[root].head = None;
        }
        self.contradictory |= self.nodes[root].head.is_some();
    }

    fn may_be_integer(&self, head: &Kind) -> bool {
        self.names_may_be_integers
            && matches!(head, Kind::Leaf(Term::Constant(name)) if !name.starts_with(['"', '#']))
    }

    /// Returns whether that was news.
    pub fn union(&mut self, left: Value, right: Value) -> bool {
        let (left, right) = (self.find(left), self.find(right));
        if left.node == right.node {
            self.contradictory |= left.offset != right.offset;
            return false;
        }
        let (root, child) = if left.node < right.node { (left, right) } else { (right, left) };
        self.nodes[child.node].parent = root.plus(-child.offset);
        let heads = (self.nodes[root.node].head, self.nodes[child.node].head);
        self.nodes[root.node].head = heads.0.or(heads.1);
        if self.nodes[root.node].integer || self.nodes[child.node].integer || root.offset != child.offset {
            self.make_integer(root);
        }
        if let (Some(first), Some(second)) = heads {
            self.unify(first, second);
        }
        true
    }

    /// Constructors are injective, and differ from each other and from constants.
    fn unify(&mut self, first: usize, second: usize) {
        match (self.kind(first), self.kind(second)) {
            (Kind::Function(f, left), Kind::Function(g, right)) if f == g && left.len() == right.len() => {
                for (left, right) in left.clone().into_iter().zip(right.clone()) {
                    self.union(left, right);
                }
            }
            _ => self.contradictory = true,
        }
    }

    /// Merges applications to equal arguments, until nothing changes.
    pub fn close(&mut self) {
        let is_compound = |node: &usize| matches!(self.kind(*node), Kind::Function(..) | Kind::Apply(..));
        let compounds: Vec<usize> = (0..self.len()).filter(is_compound).collect();
        let mut changed = !compounds.is_empty();
        while std::mem::take(&mut changed) && !self.contradictory {
            for (count, &node) in compounds.iter().enumerate() {
                let twin = compounds[..count]
                    .iter()
                    .find(|other| self.congruent(self.kind(**other), self.kind(node)));
                let folded = match self.kind(node) {
                    Kind::Apply(operator, arguments) => self.fold(*operator, arguments),
                    _ => None,
                };
                for equal in twin.copied().map(Value::of).into_iter().chain(folded) {
                    changed |= self.union(equal, Value::of(node));
                }
            }
        }
    }

    /// Whether two values differ by their offsets, constants or constructors.
    pub fn distinct(&self, left: Value, right: Value, depth: usize) -> bool {
        let (left, right) = (self.find(left), self.find(right));
        if left.node == right.node {
            return left.offset != right.offset;
        }
        match (self.head(left), self.head(right)) {
            (Some(Kind::Function(f, left)), Some(Kind::Function(g, right)))
                if f == g && left.len() == right.len() =>
            {
                depth > 0
                    && left.iter().zip(right).any(|(left, right)| self.distinct(*left, *right, depth - 1))
            }
            (Some(_), Some(_)) => true,
            (Some(head), None) => self.is_integer(right) && !self.may_be_integer(head),
            (None, Some(head)) => self.is_integer(left) && !self.may_be_integer(head),
            (None, None) => false,
        }
    }
}
