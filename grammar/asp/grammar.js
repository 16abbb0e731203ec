/**
 * @file The language of clingo 5, and ASP-Core-2 as DLV reads it.
 * @license MIT
 */

const INTERVAL = 1;
const BINARY = [
  [prec.left, 2, "^"],
  [prec.left, 3, "?"],
  [prec.left, 4, "&"],
  [prec.left, 5, choice("+", "-")],
  [prec.left, 6, choice("*", "/", "\\")],
  [prec.right, 7, "**"],
];
const UNARY = 8;

const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));
const braced = (separator, rule) => seq("{", optional(separated(separator, rule)), "}");
const operands = (term, operator) =>
  seq(field("left", term), field("operator", operator), field("right", term));

// These take the kind of term as an argument, because `#const` admits only ground terms.
const binary = (term) =>
  choice(
    ...BINARY.map(([associate, level, operator]) => associate(level, operands(term, operator))),
  );
const unary = (term) =>
  prec(UNARY, seq(field("operator", choice("-", "~")), field("operand", term)));
const tupleItems = (term) =>
  choice(",", seq(term, ","), seq(term, repeat1(seq(",", term)), optional(",")));

const name = ($) => field("name", $.identifier);
// Where no literal can stand, clingo takes `not` for a name.
const anyName = ($, role) => field(role, reserved("none", $.identifier));
const classicalNegation = () => optional(field("classical_negation", "-"));
const sign = ($) => optional(field("sign", choice($.negation, $.double_negation)));
const condition = ($) => seq(":", optional(field("condition", $.condition)));
const directiveBody = ($) => optional(seq(":", optional(field("body", $.body))));
const weight = ($) => seq(field("weight", $._term), optional(seq("@", field("priority", $._term))));
const weightedTuple = ($) => seq(weight($), optional(seq(",", field("terms", $.terms))));
const guarded = ($, ...parts) =>
  seq(
    optional(field("left", alias($._left_guard, $.guard))),
    ...parts,
    optional(field("right", $.guard)),
  );
const elements = (element) => braced(";", field("element", element));

module.exports = grammar({
  name: "asp",

  externals: ($) => [
    $.line_comment,
    $.block_comment,
    $.code,
    $._nothing,
    $._query_end,
    $._show_before_signature,
    ":-",
    ":~",
    ".",
    "(",
    ")",
    "{",
    "}",
    $._break_before_rule,
    $._invalid,
    $.theory_operator,
  ],
  extras: ($) => [/[ \t\r\n]/, $.line_comment, $.block_comment],
  word: ($) => $.identifier,
  reserved: { global: () => ["not"], none: () => [] },
  supertypes: ($) => [$._statement, $._term],
  inline: ($) => [$._relation, $._ground_leaf, $._set_element, $._theory_operator],

  // `a ?` starts a bitwise or in clingo and is a query in DLV. Only there does the parser fork.
  conflicts: ($) => [
    [$.atom, $._term],
    [$.atom, $.function],
  ],

  rules: {
    // The break comes only after an unfinished rule. It fits only here, so recovery resumes here.
    source_file: ($) => repeat(choice($._statement, $._break_before_rule)),

    _statement: ($) =>
      choice(
        $.rule,
        $.weak_constraint,
        $.optimize,
        $.show,
        $.show_signature,
        $.show_term,
        $.defined,
        $.project_signature,
        $.project_atom,
        $.external,
        $.heuristic,
        $.edge,
        $.const,
        $.include,
        $.program,
        $.script,
        $.theory,
        $.query,
        $.dlv_directive,
      ),

    // Rules: facts and constraints too.

    rule: ($) => {
      const head = choice($.literal, $.disjunction, $.choice, $.head_aggregate, $.theory_atom);
      const body = seq(":-", optional(field("body", $.body)));
      return seq(choice(seq(field("head", head), optional(body)), body), ".");
    },

    // A comma continues a condition, so it cannot end a conditional literal.
    disjunction: ($) =>
      choice(
        $.conditional_literal,
        seq(
          repeat1(
            choice(
              seq($.literal, choice(",", ";", "|")),
              seq($.conditional_literal, choice(";", "|")),
            ),
          ),
          $._set_element,
        ),
      ),

    body: ($) => {
      const literal = choice($.literal, alias($._aggregate_literal, $.literal));
      return seq(
        repeat(choice(seq(literal, choice(",", ";")), seq($.conditional_literal, ";"))),
        choice(literal, $.conditional_literal),
      );
    },

    // Literals

    literal: ($) => seq(sign($), field("atom", choice($.atom, $.comparison, $.boolean))),
    _aggregate_literal: ($) =>
      seq(sign($), field("atom", choice($.aggregate, $.set_aggregate, $.theory_atom))),
    negation: () => "not",
    double_negation: () => seq("not", "not"),
    boolean: () => choice("#true", "#false"),
    atom: ($) => seq(classicalNegation(), name($), optional(field("arguments", $.arguments))),

    comparison: ($) =>
      seq(field("term", $._term), repeat1(seq($._relation, field("term", $._term)))),
    _relation: () => field("operator", choice("=", "==", "!=", "<>", "<", "<=", ">", ">=")),

    conditional_literal: ($) => prec.right(seq(field("literal", $.literal), condition($))),
    condition: ($) => separated(",", $.literal),

    // Aggregates

    choice: ($) => guarded($, elements($._set_element)),
    set_aggregate: ($) => guarded($, elements($._set_element)),
    _set_element: ($) => choice($.literal, $.conditional_literal),

    aggregate: ($) =>
      guarded($, field("function", $.aggregate_function), elements($.aggregate_element)),
    aggregate_element: ($) =>
      choice(seq(field("terms", $.terms), optional(condition($))), condition($)),

    head_aggregate: ($) =>
      guarded($, field("function", $.aggregate_function), elements($.head_aggregate_element)),
    head_aggregate_element: ($) =>
      seq(
        optional(field("terms", $.terms)),
        ":",
        field("literal", $.literal),
        optional(condition($)),
      ),

    aggregate_function: () => choice("#count", "#sum", "#sum+", "#min", "#max", "#times"),
    _left_guard: ($) => seq(field("term", $._term), optional($._relation)),
    guard: ($) => seq(optional($._relation), field("term", $._term)),

    // Terms

    _term: ($) =>
      choice(
        $._ground_leaf,
        $.variable,
        $.anonymous,
        $.function,
        $.external_function,
        $.unary_operation,
        $.binary_operation,
        $.absolute,
        $.interval,
        $.parenthesized,
        $.tuple,
        $.pool,
        $.list,
      ),
    _ground_leaf: ($) => choice($.identifier, $.number, $.string, $.infimum, $.supremum),

    function: ($) => seq(name($), field("arguments", $.arguments)),
    external_function: ($) => seq("@", name($), optional(field("arguments", $.arguments))),
    // One `terms` for each alternative of a pool, even an empty one.
    arguments: ($) =>
      seq("(", separated(";", alias(choice($._argument_terms, $._nothing), $.terms)), ")"),
    // clingo 6 writes `*` for an argument that may have any value.
    _argument_terms: ($) => separated(",", choice($._term, alias("*", $.anonymous))),
    terms: ($) => separated(",", $._term),

    unary_operation: ($) => unary($._term),
    binary_operation: ($) => binary($._term),
    absolute: ($) => seq("|", separated(";", $._term), "|"),
    interval: ($) => prec.left(INTERVAL, operands($._term, "..")),
    parenthesized: ($) => seq("(", $._term, ")"),
    tuple: ($) => seq("(", choice(tupleItems($._term), $._nothing), ")"),
    pool: ($) => {
      const alternative = choice(
        $._term,
        alias($._bare_tuple, $.tuple),
        alias($._nothing, $.tuple),
      );
      return seq("(", alternative, ";", separated(";", alternative), ")");
    },
    _bare_tuple: ($) => tupleItems($._term),

    _ground_term: ($) =>
      choice(
        $._ground_leaf,
        alias($._ground_function, $.function),
        alias($._ground_external_function, $.external_function),
        alias($._ground_unary, $.unary_operation),
        alias($._ground_binary, $.binary_operation),
        alias($._ground_absolute, $.absolute),
        alias($._ground_parenthesized, $.parenthesized),
        alias($._ground_tuple, $.tuple),
      ),
    _ground_function: ($) =>
      seq(name($), field("arguments", alias($._ground_arguments, $.arguments))),
    _ground_external_function: ($) =>
      seq("@", name($), optional(field("arguments", alias($._ground_arguments, $.arguments)))),
    _ground_arguments: ($) => seq("(", alias(choice($._ground_terms, $._nothing), $.terms), ")"),
    _ground_terms: ($) => separated(",", $._ground_term),
    _ground_unary: ($) => unary($._ground_term),
    _ground_binary: ($) => binary($._ground_term),
    _ground_absolute: ($) => seq("|", $._ground_term, "|"),
    _ground_parenthesized: ($) => seq("(", $._ground_term, ")"),
    _ground_tuple: ($) => seq("(", optional(tupleItems($._ground_term)), ")"),

    identifier: () => /[_']*[a-z][A-Za-z0-9_']*/,
    variable: () => /[_']*[A-Z][A-Za-z0-9_']*/,
    anonymous: () => "_",
    number: () => /0|[1-9][0-9]*|0x[0-9A-Fa-f]+|0o[0-7]+|0b[01]+/,
    string: () => /"([^\\"\n]|\\["\\n])*"/,
    infimum: () => /#inf(imum)?/,
    supremum: () => /#sup(remum)?/,

    // Optimisation

    weak_constraint: ($) =>
      seq(":~", optional(field("body", $.body)), ".", "[", weightedTuple($), "]"),
    optimize: ($) =>
      seq(
        field("direction", choice("#minimize", "#minimise", "#maximize", "#maximise")),
        elements($.optimize_element),
        ".",
      ),
    optimize_element: ($) => seq(weightedTuple($), optional(condition($))),

    // Directives

    signature: ($) => seq(classicalNegation(), name($), "/", field("arity", $.number)),
    show: () => seq("#show", "."),
    // Only DLV takes several signatures.
    show_signature: ($) =>
      seq(
        alias($._show_before_signature, "#show"),
        separated(",", field("signature", $.signature)),
        ".",
      ),
    show_term: ($) =>
      seq("#show", field("term", $._term), optional(seq(":", field("body", $.body))), "."),
    defined: ($) => seq("#defined", field("signature", $.signature), "."),
    project_signature: ($) => seq("#project", field("signature", $.signature), "."),
    project_atom: ($) => seq("#project", field("atom", $.atom), directiveBody($), "."),

    external: ($) =>
      prec.right(
        seq(
          "#external",
          field("atom", $.atom),
          directiveBody($),
          ".",
          optional(seq("[", field("value", $._term), "]")),
        ),
      ),
    heuristic: ($) =>
      seq(
        "#heuristic",
        field("atom", $.atom),
        directiveBody($),
        ".",
        seq("[", weight($), ",", field("modifier", $._term), "]"),
      ),
    edge: ($) => seq("#edge", "(", separated(";", $.edge_pair), ")", directiveBody($), "."),
    edge_pair: ($) => seq(field("from", $._term), ",", field("to", $._term)),

    const: ($) =>
      prec.right(
        seq(
          "#const",
          name($),
          choice("=", "=="),
          field("value", $._ground_term),
          ".",
          optional(seq("[", field("mode", choice("default", "override")), "]")),
        ),
      ),
    include: ($) =>
      seq(
        "#include",
        choice(field("path", $.string), seq("<", field("library", $.identifier), ">")),
        ".",
      ),
    program: ($) =>
      seq(
        "#program",
        name($),
        optional(seq("(", optional(separated(",", field("parameter", $.identifier))), ")")),
        ".",
      ),
    script: ($) =>
      seq("#script", "(", anyName($, "language"), ")", field("code", $.code), "#end", "."),

    // Theory atoms. DLV's external atoms, `&name(inputs; outputs)`, have the same form.

    theory_atom: ($) =>
      seq(
        "&",
        name($),
        optional(field("arguments", $.arguments)),
        optional(seq(elements($.theory_element), optional(field("guard", $.theory_guard)))),
      ),
    theory_element: ($) =>
      choice(seq(field("terms", $.theory_terms), optional(condition($))), condition($)),
    theory_guard: ($) =>
      seq(field("operator", $._theory_operator), field("term", $._theory_expression)),

    theory_terms: ($) => separated(",", $._theory_expression),
    _theory_expression: ($) => choice($._theory_term, $.theory_operation),
    // Flat, because precedences come from the theory's definition.
    theory_operation: ($) =>
      seq(optional($._theory_term), repeat1(seq(repeat1($._theory_operator), $._theory_term))),
    _theory_term: ($) =>
      choice(
        $._ground_leaf,
        $.variable,
        $.theory_function,
        $.theory_tuple,
        $.theory_list,
        $.theory_set,
      ),
    theory_function: ($) => seq(name($), "(", optional($.theory_terms), ")"),
    theory_tuple: ($) =>
      seq(
        "(",
        optional(
          seq(
            $._theory_expression,
            optional(seq(",", optional(separated(",", $._theory_expression)))),
          ),
        ),
        ")",
      ),
    theory_list: ($) => seq("[", optional($.theory_terms), "]"),
    theory_set: ($) => seq("{", optional($.theory_terms), "}"),

    _theory_operator: ($) => choice($.theory_operator, alias("not", $.theory_operator)),
    // Any run of these characters but `.`, `;`, `:` and `:-`.
    theory_operator: () => {
      const any = /[/!<=>+\-*\\?&@|:;~^.]/;
      return token(
        choice(
          seq(/[/!<=>+\-*\\?&@|~^]|[.;][.;:]|:[/!<=>+*\\?&@|:;~^.]/, repeat(any)),
          seq(/[.;]|:-/, repeat1(any)),
        ),
      );
    },

    // Theory definitions

    theory: ($) =>
      seq(
        "#theory",
        name($),
        "{",
        optional(";"),
        optional(separated(";", choice($.theory_term_definition, $.theory_atom_definition))),
        "}",
        ".",
      ),
    theory_term_definition: ($) => seq(anyName($, "name"), braced(";", $.theory_operator_definition)),
    theory_operator_definition: ($) =>
      seq(
        field("operator", $._theory_operator),
        ":",
        field("priority", $.number),
        ",",
        choice("unary", seq("binary", ",", choice("left", "right"))),
      ),
    theory_atom_definition: ($) =>
      seq(
        seq("&", anyName($, "name"), "/", field("arity", $.number)),
        seq(":", anyName($, "element_type"), ","),
        optional(seq(braced(",", $._theory_operator), ",", anyName($, "guard_type"), ",")),
        field("placement", choice("head", "body", "any", "directive")),
      ),

    // DLV only

    // The end is empty. Without it, recovery would mend a fact that lacks its dot with a `?`.
    query: ($) => prec.dynamic(-1, seq(field("atom", $.atom), "?", $._query_end)),
    list: ($) =>
      seq(
        "[",
        optional(seq(separated(",", $._term), optional(seq("|", field("tail", $._term))))),
        "]",
      ),
    dlv_directive: ($) =>
      seq(
        field("name", $.dlv_directive_name),
        "(",
        repeat(choice($.identifier, $.variable, $.number, $.string, ",", ":", "&")),
        ")",
        ".",
      ),
    dlv_directive_name: () =>
      /#(import_sql|export_sql|import_(local|remote)_sparql|external_predicate_conversion)/,
  },
});
