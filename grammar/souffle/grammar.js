/**
 * @file Soufflé 2.5. Also reads text that the C preprocessor has not seen yet: its directive lines
 * are skipped like comments, and a macro may be called as a statement, a literal or a term.
 * @license MIT
 */

/** Binary operators that group to the left, from the loosest to the tightest. */
const OPERATORS = [
  ["lor"],
  ["lxor"],
  ["land"],
  ["bor"],
  ["bxor"],
  ["band"],
  ["bshl", "bshr", "bshru"],
  ["+", "-"],
  ["*", "/", "%"],
];
const COMPARISONS = ["=", "!=", "<", "<=", ">", ">="];
const UNARY = OPERATORS.length + 1;
const POWER = UNARY + 1;

const BLOCK_COMMENT = /\/\*[^*]*\*+([^/*][^*]*\*+)*\//;

const QUALIFIERS = [
  "brie",
  "btree",
  "btree_delete",
  "eqrel",
  "inline",
  "input",
  "magic",
  "no_inline",
  "no_magic",
  "output",
  "overridable",
  "printsize",
];
const FUNCTIONS = [
  "autoinc",
  "cat",
  "ord",
  "range",
  "recursive_iteration_cnt",
  "strlen",
  "substr",
  "to_float",
  "to_number",
  "to_string",
  "to_unsigned",
];
const AGGREGATES = ["count", "max", "mean", "min", "sum"];
const KEYWORDS = ["as", "bnot", "contains", "debug_delta", "false", "lnot", "match", "nil", "stateful", "true"];

module.exports = grammar({
  name: "souffle",

  word: ($) => $.identifier,

  extras: ($) => [/\s/, /\\\r?\n/, $.comment, $.preprocessor_line, $.annotation],

  reserved: {
    global: () => [
      ...KEYWORDS,
      ...QUALIFIERS,
      ...FUNCTIONS,
      ...AGGREGATES,
      ...OPERATORS.flat().filter((operator) => /\w/.test(operator)),
    ],
  },

  supertypes: ($) => [$._statement, $._literal, $._term],

  rules: {
    program: ($) => repeat($._statement),

    _statement: ($) =>
      choice(
        $.fact,
        $.rule,
        $.subsumption,
        $.relation_declaration,
        $.type_declaration,
        $.functor_declaration,
        $.lattice_declaration,
        $.directive,
        $.component,
        $.instance,
        $.override,
        $.pragma,
        $.include,
        $.once,
        $.macro_call,
      ),

    // Clauses

    fact: ($) => seq(field("head", $.atom), "."),

    rule: ($) => seq(commas(field("head", $.atom)), $._rule_body),

    subsumption: ($) => seq(field("dominated", $.atom), "<=", field("dominating", $.atom), $._rule_body),

    _rule_body: ($) => seq(":-", field("body", $.body), ".", optional(field("plan", $.plan))),

    plan: ($) => seq(keyword(".plan"), commas($.order)),

    order: ($) => seq(field("version", $.number), ":", "(", optional(commas($.number)), ")"),

    body: ($) => separated($.conjunction, ";"),

    conjunction: ($) => commas($._literal),

    _literal: ($) => choice($.atom, $.negation, $.group, $.comparison, $.string_test, $.boolean),

    atom: ($) =>
      prec(
        1,
        seq(
          field("name", choice(alias($._plain_name, $.name), alias($._qualified_name, $.name))),
          field("arguments", $.arguments),
        ),
      ),

    negation: ($) => seq("!", $._literal),

    group: ($) => seq("(", $.body, ")"),

    comparison: ($) =>
      seq(
        field("left", $._term),
        field("operator", choice(...COMPARISONS)),
        field("right", $._term),
      ),

    string_test: ($) =>
      seq(
        field("operator", choice("match", "contains")),
        "(",
        field("left", $._term),
        ",",
        field("right", $._term),
        ")",
      ),

    boolean: () => choice("true", "false"),

    // Terms

    _term: ($) =>
      choice(
        $.variable,
        $.wildcard,
        $.number,
        $.unsigned,
        $.float,
        $.string,
        $.nil,
        $.counter,
        $.record,
        $.branch,
        $.parenthesized,
        $.cast,
        $.call,
        $.functor_call,
        $.unary,
        $.binary,
        $.aggregate,
        $.macro_call,
      ),

    arguments: ($) => seq("(", optional(commas(choice($._term, $.macro_argument))), ")"),

    macro_argument: () => choice(...OPERATORS.flat(), "^", ...COMPARISONS, ...AGGREGATES),

    variable: ($) => $.identifier,

    wildcard: () => "_",

    counter: () => prec(-1, "$"),

    nil: () => "nil",

    record: ($) => seq("[", optional(commas($._term)), "]"),

    branch: ($) => seq("$", field("name", $.name), field("arguments", $.arguments)),

    parenthesized: ($) => seq("(", $._term, ")"),

    cast: ($) => seq("as", "(", field("value", $._term), ",", field("type", $.name), ")"),

    call: ($) =>
      choice(
        seq(field("function", choice(...FUNCTIONS)), field("arguments", $.arguments)),
        seq(field("function", choice("min", "max")), field("arguments", alias($._several, $.arguments))),
      ),

    // With one argument, `min (x)` starts an aggregate.
    _several: ($) => seq("(", $._term, ",", commas($._term), ")"),

    functor_call: ($) => seq("@", field("name", $.identifier), field("arguments", $.arguments)),

    unary: ($) => prec(UNARY, seq(field("operator", choice("-", "bnot", "lnot")), field("operand", $._term))),

    binary: ($) => {
      const operation = (/** @type {RuleOrLiteral} */ operator) =>
        seq(field("left", $._term), field("operator", operator), field("right", $._term));
      return choice(
        ...OPERATORS.flatMap((operators, index) =>
          operators.map((operator) => prec.left(index + 1, operation(operator))),
        ),
        prec.right(POWER, operation("^")),
      );
    },

    aggregate: ($) =>
      seq(
        choice(
          seq(field("function", choice(...AGGREGATES)), optional(field("target", $._term)), ":"),
          seq(
            "@",
            "@",
            field("name", $.identifier),
            optional(field("target", $._term)),
            ":",
            field("initial", $._term),
            ",",
          ),
        ),
        choice(seq("{", field("body", $.body), "}"), field("body", $.atom)),
      ),

    macro_call: ($) => seq(field("name", alias($._plain_name, $.name)), field("arguments", $.arguments)),

    // Declarations

    relation_declaration: ($) =>
      seq(
        keyword(".decl"),
        choice(
          seq(commas(field("name", $.identifier)), "(", optional($._attributes), ")"),
          seq(field("name", $.identifier), "=", "debug_delta", "(", field("delta_of", $.name), ")"),
        ),
        repeat(field("qualifier", $.qualifier)),
        optional(field("choice_domain", $.choice_domain)),
      ),

    _attributes: ($) => commas(field("attribute", $.attribute)),

    attribute: ($) =>
      seq(field("name", $.identifier), ":", field("type", $.name), optional(field("lattice", $.lattice_mark))),

    lattice_mark: () => seq("<", ">"),

    qualifier: () => choice(...QUALIFIERS),

    choice_domain: ($) => seq("choice-domain", commas(choice($.identifier, seq("(", commas($.identifier), ")")))),

    type_declaration: ($) =>
      choice(
        seq(
          keyword(".type"),
          field("name", $.identifier),
          optional(
            choice(
              seq("<:", field("supertype", $.name)),
              seq("=", field("definition", choice($.union_type, $.record_type, $.sum_type))),
            ),
          ),
        ),
        seq(choice(keyword(".number_type"), keyword(".symbol_type")), field("name", $.identifier)),
      ),

    union_type: ($) => separated($.name, "|"),

    record_type: ($) => seq("[", optional($._attributes), "]"),

    sum_type: ($) => separated($.branch_type, "|"),

    branch_type: ($) => seq(field("name", $.identifier), "{", optional($._attributes), "}"),

    functor_declaration: ($) =>
      seq(
        keyword(".functor"),
        field("name", $.identifier),
        "(",
        optional(commas(field("parameter", $.parameter))),
        ")",
        ":",
        field("type", $.name),
        optional("stateful"),
      ),

    parameter: ($) => seq(optional(seq(field("name", $.identifier), ":")), field("type", $.name)),

    lattice_declaration: ($) =>
      seq(keyword(".lattice"), field("type", $.name), "<", ">", "{", commas($.lattice_operator), "}"),

    lattice_operator: ($) => seq(field("name", $.identifier), "->", field("value", $._term)),

    directive: ($) =>
      seq(
        field("kind", choice(...[".input", ".output", ".printsize", ".limitsize"].map(keyword))),
        commas(field("relation", $.name)),
        optional(seq("(", optional(commas(field("option", $.option))), ")")),
      ),

    option: ($) =>
      seq(field("key", $.identifier), "=", field("value", choice($.string, $.identifier, $.number, $.boolean))),

    pragma: ($) => seq(keyword(".pragma"), field("key", $.string), optional(field("value", $.string))),

    include: ($) => seq(keyword(".include"), field("path", $.string)),

    once: () => ".once",

    // Components

    component: ($) =>
      seq(
        keyword(".comp"),
        field("type", $.component_type),
        repeat(seq(choice(":", ","), field("base", $.component_type))),
        field("body", $.component_body),
      ),

    component_body: ($) => seq("{", repeat($._statement), "}"),

    component_type: ($) =>
      seq(field("name", $.identifier), optional(seq("<", commas(field("parameter", $.identifier)), ">"))),

    instance: ($) => seq(keyword(".init"), field("name", $.identifier), "=", field("type", $.component_type)),

    override: ($) => seq(keyword(".override"), field("relation", $.identifier)),

    // Words

    name: ($) => separated($.identifier, "."),

    // An atom tells the two forms apart, so that the dot in `x = y.p(1).` ends a rule.
    _plain_name: ($) => $.identifier,

    _qualified_name: ($) => seq($.identifier, repeat1(seq(".", $.identifier))),

    identifier: () => /[A-Za-z?][\w?]*|_[\w?]+/,

    number: () => token(choice(/\d+/, /0b[01]+/, /0x[\dA-Fa-f]+/, /\d+\.\d+\.\d+\.\d+/)),

    unsigned: () => /(\d+|0b[01]+|0x[\dA-Fa-f]+)u/,

    float: () => /\d+\.\d+/,

    string: () => /"([^"\\\n]|\\(.|\r?\n))*"/,

    annotation: ($) => seq(alias(/@!?\s*\[/, "@["), repeat($._annotation_part), "]"),

    _annotation_part: ($) =>
      choice($.string, /[^\s"\[\]/]+/, "/", seq("[", repeat($._annotation_part), "]")),

    comment: () => token(choice(/\/\/(\\\r?\n|[^\n])*/, BLOCK_COMMENT)),

    preprocessor_line: () => /#(\\\r?\n|[^\n])*/,
  },
});

/**
 * Soufflé takes `.type` for a keyword only before a blank, so `graph.type(x)` is an atom.
 * The preprocessor makes a blank of a block comment.
 * @param {string} word
 */
function keyword(word) {
  return alias(new RegExp(`\\${word}([ \\t\\r]|${BLOCK_COMMENT.source})`), word);
}

/**
 * @param {RuleOrLiteral} rule
 * @param {string} separator
 */
function separated(rule, separator) {
  return seq(rule, repeat(seq(separator, rule)));
}

/** @param {RuleOrLiteral} rule */
function commas(rule) {
  return separated(rule, ",");
}
