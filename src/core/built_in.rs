//! The declarations that every store starts with, at fixed handles.

use super::{
    Definition, Dependency, Global, GlobalInfo, Kind, Node, Origin, Quantifier, Role, Store, Tuple, Ty,
    TyVec, Types, Var,
};
use crate::source::Span;

macro_rules! built_ins {
    ($($constant:ident = $name:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant,)* }
        impl Global { $(pub const $constant: Global = Global::at(Position::$constant as usize);)* }
        const NAMES: &[&str] = &[$($name,)*];
    };
}

built_ins! {
    INT = "Int",
    FLOAT = "Float",
    BOOL = "Bool",
    TEXT = "Text",
    SYMBOL = "Symbol",
    ARROW = "(->)",
    LIST = "List",
    SET = "Set",
    MAP = "Map",
    SUM = "(+)",
    EQUAL = "(~)",
    // `%Nat n` is `%_ @Nat n`.
    SINGLETON = "%_",
    // Stands for a type argument that nothing decides.
    ANY = "#Any",
    ADD = "(%+)",
    SUBTRACT = "(%-)",
    LESS = "(<)",
    LESS_EQUAL = "(<=)",
    INT_EQUAL = "(==)",
    // Haskell's: the kinds of its literals, its `~`, and the types that lift to `Ty` and `Constraint`.
    NATURAL = "Nat",
    CHAR = "Char",
    EQUAL_CONSTRAINT = "(~)",
    STAR = "Type",
    CONSTRAINT = "Constraint",
    // The types of its numerals.
    INTEGER = "Integer",
    RATIO = "Ratio",
    // Its classes whose evidence is derived by rule.
    COERCIBLE = "Coercible",
    TYPEABLE = "Typeable",
    KNOWN_NAT = "KnownNat",
    KNOWN_SYMBOL = "KnownSymbol",
    KNOWN_CHAR = "KnownChar",
    HAS_CALL_STACK = "HasCallStack",
    HAS_FIELD = "HasField",
    GET_FIELD = "getField",
    FALSE = "False",
    TRUE = "True",
    NIL = "#Nil",
    CONS = "(::)",
    INL = "Inl",
    INR = "Inr",
    SINGLETON_ADD = "(%+)",
    SINGLETON_SUBTRACT = "(%-)",
    SINGLETON_LESS = "(%<)",
    SINGLETON_LESS_EQUAL = "(%<=)",
    SINGLETON_EQUAL = "(%==)",
}

impl Global {
    /// The built-ins that `.lac` has names for, which cannot be bound again.
    pub const NAMED: [Global; 12] = {
        use Global as G;
        [
            G::INT,
            G::FLOAT,
            G::BOOL,
            G::TEXT,
            G::SYMBOL,
            G::LIST,
            G::SET,
            G::MAP,
            G::FALSE,
            G::TRUE,
            G::INL,
            G::INR,
        ]
    };

    /// Whether it is one of the built-in families on integers.
    pub fn is_arithmetic(self) -> bool {
        (Global::ADD..=Global::INT_EQUAL).contains(&self)
    }

    /// Whether it is a built-in class for which no dictionary may be written.
    pub fn is_sealed(self) -> bool {
        (Global::COERCIBLE..=Global::HAS_CALL_STACK).contains(&self)
    }
}

macro_rules! fixed_types {
    ($($constant:ident = $node:expr,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Fixed { $($constant,)* }
        impl Ty { $(pub const $constant: Ty = Ty::at(Fixed::$constant as usize);)* }
        const FIXED: &[Node] = &[$($node,)*];
    };
}

fixed_types! {
    SORT = Node::Sort,
    STAR = Node::Star,
    CONSTRAINT = Node::Constraint,
    KHOLE = Node::KHole,
    UNKNOWN = Node::Unknown,
    INT = Node::Con(Global::INT),
    FLOAT = Node::Con(Global::FLOAT),
    BOOL = Node::Con(Global::BOOL),
    TEXT = Node::Con(Global::TEXT),
    SYMBOL = Node::Con(Global::SYMBOL),
    ARROW = Node::Con(Global::ARROW),
    LIST = Node::Con(Global::LIST),
    FALSE = Node::Promoted(Global::FALSE),
    TRUE = Node::Promoted(Global::TRUE),
    CHAR = Node::Con(Global::CHAR),
    STRING = Node::Apply(Ty::LIST, Ty::CHAR),
    INTEGER = Node::Con(Global::INTEGER),
    RATIO = Node::Con(Global::RATIO),
    RATIONAL = Node::Apply(Ty::RATIO, Ty::INTEGER),
}

impl Store {
    pub(super) fn declare_built_ins(&mut self) {
        for name in NAMES {
            self.declare_given(
                name,
                Origin::BuiltIn,
                Ty::STAR,
                Definition::Data { constructors: Vec::new() },
            );
        }
        for &node in FIXED {
            self.intern(node);
        }
        self.declare_type_formers();
        self.declare_constructors();
        self.declare_arithmetic();
        self.declare_classes();
    }

    /// Declares what no text does.
    pub fn declare_given(
        &mut self,
        name: &str,
        origin: Origin,
        classifier: Ty,
        definition: Definition,
    ) -> Global {
        let (name, span) = (self.names.intern(name), Span::default());
        self.globals.add(GlobalInfo {
            name,
            span,
            extent: span,
            origin,
            classifier,
            definition,
            fixity: None,
            details: None,
        })
    }

    fn define(&mut self, global: Global, vars: &[Var], parameters: &[Ty], result: Ty) {
        let body = self.arrows(parameters, result);
        self.globals[global].classifier = self.bind_each(Quantifier::Forall, vars, body);
    }

    fn named_var(&mut self, name: &str, kind: Kind) -> (Var, Ty) {
        let name = self.names.intern(name);
        let var = self.fresh_var(name, kind);
        (var, self.var(var))
    }

    fn declare_type_formers(&mut self) {
        for global in [Global::LIST, Global::SET, Global::RATIO] {
            self.define(global, &[], &[Ty::STAR], Ty::STAR);
        }
        for global in [Global::ARROW, Global::MAP, Global::SUM] {
            self.define(global, &[], &[Ty::STAR, Ty::STAR], Ty::STAR);
        }
        for (global, roles) in [
            (Global::LIST, &[Role::Representational][..]),
            (Global::RATIO, &[Role::Representational]),
            (Global::ARROW, &[Role::Representational; 2]),
            (Global::COERCIBLE, &[Role::Representational; 2]),
            (Global::SUM, &[Role::Representational; 2]),
            (Global::MAP, &[Role::Nominal, Role::Representational]),
        ] {
            self.globals[global].details_mut().roles = roles.to_vec();
        }
        let (var, kind) = self.named_var("k", Ty::SORT);
        self.define(Global::EQUAL, &[var], &[kind, kind], Ty::STAR);
        self.define(Global::EQUAL_CONSTRAINT, &[var], &[kind, kind], Ty::CONSTRAINT);
        // As a constraint, an equality is a class that has nothing but the equality itself.
        let [left, right] = ["a", "b"].map(|name| self.named_var(name, kind).1);
        let (equality, labels) = (self.equality(kind, left, right), self.labels(&[]));
        self.globals[Global::EQUAL_CONSTRAINT].definition = Definition::Class {
            parameters: self.list(&[kind, left, right]),
            superclasses: self.list(&[equality]),
            signatures: self.intern(Node::Record(labels, Types::EMPTY)),
            methods: Vec::new(),
        };
        self.define(Global::SINGLETON, &[var], &[kind], Ty::STAR);
        self.define(Global::ANY, &[var], &[], kind);
        // Not a data type, so that `nth` does not take its applications apart.
        self.globals[Global::ANY].definition = Definition::Family { arity: 0, equations: None };
    }

    fn declare_constructors(&mut self) {
        let ((a_var, a), (b_var, b)) = (self.named_var("a", Ty::STAR), self.named_var("b", Ty::STAR));
        let list = self.apply(Ty::LIST, a);
        let sum = self.con(Global::SUM);
        let sum = self.apply_all(sum, &[a, b]);
        let mut constructor = |global, data, vars: &[Var], fields: &[Ty], result| {
            self.define(global, vars, fields, result);
            self.globals[global].definition = Definition::Constructor { data };
            if let Definition::Data { constructors } = &mut self.globals[data].definition {
                constructors.push(global);
            }
        };
        constructor(Global::FALSE, Global::BOOL, &[], &[], Ty::BOOL);
        constructor(Global::TRUE, Global::BOOL, &[], &[], Ty::BOOL);
        constructor(Global::NIL, Global::LIST, &[a_var], &[], list);
        constructor(Global::CONS, Global::LIST, &[a_var], &[a, list], list);
        constructor(Global::INL, Global::SUM, &[a_var, b_var], &[a], sum);
        constructor(Global::INR, Global::SUM, &[a_var, b_var], &[b], sum);
    }

    fn declare_arithmetic(&mut self) {
        let ((m_var, m), (n_var, n)) = (self.named_var("m", Ty::INT), self.named_var("n", Ty::INT));
        let operands = [self.singleton(Ty::INT, m), self.singleton(Ty::INT, n)];
        for (family, operation, kind) in [
            (Global::ADD, Global::SINGLETON_ADD, Ty::INT),
            (Global::SUBTRACT, Global::SINGLETON_SUBTRACT, Ty::INT),
            (Global::LESS, Global::SINGLETON_LESS, Ty::BOOL),
            (Global::LESS_EQUAL, Global::SINGLETON_LESS_EQUAL, Ty::BOOL),
            (Global::INT_EQUAL, Global::SINGLETON_EQUAL, Ty::BOOL),
        ] {
            self.define(family, &[], &[Ty::INT, Ty::INT], kind);
            self.globals[family].definition = Definition::Family { arity: 2, equations: None };
            let head = self.con(family);
            let index = self.apply_all(head, &[m, n]);
            let result = self.singleton(kind, index);
            self.define(operation, &[m_var, n_var], &operands, result);
            self.globals[operation].definition = Definition::Assumed;
        }
    }

    fn declare_classes(&mut self) {
        let (k_var, k) = self.named_var("k", Ty::SORT);
        self.vars[k_var].is_inferred = true;
        let ((a_var, _), (b_var, _)) = (self.named_var("a", k), self.named_var("b", k));
        self.define_class(Global::COERCIBLE, &[k_var, a_var, b_var], &[]);
        self.define_class(Global::TYPEABLE, &[k_var, a_var], &[]);
        self.define_class(Global::HAS_CALL_STACK, &[], &[]);
        for (class, data) in [
            (Global::KNOWN_NAT, Global::NATURAL),
            (Global::KNOWN_SYMBOL, Global::SYMBOL),
            (Global::KNOWN_CHAR, Global::CHAR),
        ] {
            let kind = self.con(data);
            let (var, _) = self.named_var("n", kind);
            self.define_class(class, &[var], &[]);
        }
        let (label_var, _) = self.named_var("x", k);
        let ((record_var, record), (field_var, field)) =
            (self.named_var("r", Ty::STAR), self.named_var("a", Ty::STAR));
        let getter = self.arrow(record, field);
        let parameters = [k_var, label_var, record_var, field_var];
        self.define_class(Global::HAS_FIELD, &parameters, &[(Global::GET_FIELD, getter)]);
        self.globals[Global::HAS_FIELD].details_mut().dependencies =
            vec![Dependency { from: vec![0, 1], to: vec![2] }];
    }

    /// Its kind variables come first among `vars`.
    fn define_class(&mut self, class: Global, vars: &[Var], methods: &[(Global, Ty)]) {
        let (kind_vars, type_vars) = vars.split_at(vars.partition_point(|&var| self.is_kind_var(var)));
        let kinds: TyVec = type_vars.iter().map(|&var| self.vars[var].kind).collect();
        self.define(class, kind_vars, &kinds, Ty::CONSTRAINT);
        let head = self.con(class);
        let head = self.apply_to_vars(head, vars);
        for &(method, signature) in methods {
            let body = self.intern(Node::Constrained(head, signature));
            self.define(method, vars, &[], body);
            self.globals[method].definition = Definition::Method { class };
        }
        let (methods, types): (Vec<Global>, TyVec) = methods.iter().copied().unzip();
        let names: Vec<_> = methods.iter().map(|&method| self.globals[method].name).collect();
        let signatures = Node::Record(self.labels(&names), self.list(&types));
        let (parameters, signatures) = (self.var_list(vars), self.intern(signatures));
        self.globals[class].definition =
            Definition::Class { parameters, superclasses: Types::EMPTY, signatures, methods };
    }

    /// The tuple type, constraint or constructor of a width, declared on first use.
    pub fn tuple_global(&mut self, tuple: Tuple, width: usize) -> Global {
        let key = (tuple, width as u32);
        if let Some(&global) = self.tuples.get(&key) {
            return global;
        }
        let vars = |store: &mut Store, kind| -> (Vec<Var>, Vec<Ty>) {
            (0..width).map(|_| store.named_var("a", kind)).unzip()
        };
        let (classifier, definition) = match tuple {
            Tuple::Type => {
                (self.arrows(&vec![Ty::STAR; width], Ty::STAR), Definition::Data { constructors: Vec::new() })
            }
            Tuple::Constraint => {
                let (_, items) = vars(self, Ty::CONSTRAINT);
                let parameters = self.list(&items);
                let labels = self.labels(&[]);
                let signatures = self.intern(Node::Record(labels, Types::EMPTY));
                let class = Definition::Class {
                    parameters,
                    superclasses: parameters,
                    signatures,
                    methods: Vec::new(),
                };
                (self.arrows(&vec![Ty::CONSTRAINT; width], Ty::CONSTRAINT), class)
            }
            Tuple::Constructor => {
                let (vars, items) = vars(self, Ty::STAR);
                let result = self.tuple(&items);
                let body = self.arrows(&items, result);
                let data = self.tuple_global(Tuple::Type, width);
                (self.bind_each(Quantifier::Forall, &vars, body), Definition::Constructor { data })
            }
        };
        let name = format!("({})", ",".repeat(width.saturating_sub(1)));
        let global = self.declare_given(&name, Origin::Tuple(tuple, key.1), classifier, definition);
        if tuple == Tuple::Type {
            self.globals[global].details_mut().roles = vec![Role::Representational; width];
        }
        self.tuples.insert(key, global);
        global
    }
}
