//! The lexicon of each language.

use super::lexicon::{Blocks, Enclosure, Heredocs, Kind, Lexicon};

/// `None` for a language whose leading space is content.
pub fn lexicon_of(language_id: &str) -> Option<&'static Lexicon> {
    Some(match language_id {
        "asciidoc" | "csv" | "diff" | "git-commit" | "git-rebase" | "ignore" | "markdown"
        | "mdx" | "org" | "restructuredtext" | "tsv" => return None,

        "c" | "cpp" | "cuda-cpp" | "glsl" | "hlsl" | "objective-c" | "objective-cpp" => &C,
        "csharp" => &CSHARP,
        "dart" | "groovy" | "java" | "jsonnet" | "proto" | "solidity" | "swift" | "vala" => &JAVA,
        "kotlin" | "scala" => &KOTLIN,
        "javascript" | "javascriptreact" | "qml" | "typescript" | "typescriptreact" => &JAVASCRIPT,
        "json" | "json5" | "jsonc" | "less" | "scss" => &JSON,
        "css" => &CSS,
        "d" | "go" | "gomod" | "odin" => &GO,
        "rust" => &RUST,
        "zig" => &ZIG,
        "php" => &PHP,
        "gdscript" | "python" | "starlark" => &PYTHON,
        "crystal" | "ruby" => &RUBY,
        "perl" | "raku" => &PERL,
        "dockerfile" | "fish" | "shellscript" => &SHELL,
        "powershell" => &POWERSHELL,
        "hcl" | "terraform" => &HCL,
        "nix" => &NIX,
        "elixir" | "graphql" | "julia" | "meson" | "toml" => &ELIXIR,
        "cmake" | "r" | "tcl" => &CMAKE,
        "lua" => &LUA,
        "vim" => &VIM,
        "sql" => &SQL,
        "elm" | "haskell" | "purescript" => &HASKELL,
        "fsharp" | "ocaml" | "sml" => &OCAML,
        "clojure" | "elisp" | "fennel" | "lisp" | "racket" | "scheme" => &LISP,
        "coffeescript" | "nim" => &COFFEESCRIPT,
        "astro" | "html" | "svelte" | "vue" => &HTML,
        "blade" | "erb" | "handlebars" | "jinja" | "liquid" | "razor" | "twig" => &HTML,
        "xml" | "xsl" => &XML,
        "dockercompose" | "github-actions-workflow" | "yaml" => &YAML,
        "makefile" => &MAKE,
        _ => &OTHER,
    })
}

const fn between(open: &'static str, close: &'static str, kind: Kind) -> Enclosure {
    Enclosure { open, close, kind }
}

const fn quotes(mark: &'static str, kind: Kind) -> Enclosure {
    between(mark, mark, kind)
}

const fn comment(open: &'static str, close: &'static str) -> Enclosure {
    between(open, close, Kind::Comment)
}

const STARS: Enclosure = comment("/*", "*/");
const DOUBLE: Enclosure = quotes("\"", Kind::Line);
const SINGLE: Enclosure = quotes("'", Kind::Line);
const CHARACTER: Enclosure = quotes("'", Kind::Character);
const LONG_DOUBLE: Enclosure = quotes("\"", Kind::Escaped);
const LONG_SINGLE: Enclosure = quotes("'", Kind::Escaped);
const TRIPLE_DOUBLE: Enclosure = quotes("\"\"\"", Kind::Escaped);
const TRIPLE_SINGLE: Enclosure = quotes("'''", Kind::Escaped);
const RAW_TRIPLE: Enclosure = quotes("\"\"\"", Kind::Raw);
const TEMPLATE: Enclosure = quotes("`", Kind::Template);
const PATTERN: Enclosure = quotes("/", Kind::Pattern);

const C: Lexicon = Lexicon::new(
    &["//"],
    &[STARS, between("R\"", "\"", Kind::Named), DOUBLE, CHARACTER],
)
.asides(&["#"]);

const CSHARP: Lexicon = Lexicon::new(
    &["//"],
    &[
        STARS,
        between("@\"", "\"", Kind::Doubled),
        between("@$\"", "\"", Kind::Doubled),
        RAW_TRIPLE,
        DOUBLE,
        CHARACTER,
    ],
)
.asides(&["#"]);

const JAVA: Lexicon = Lexicon::new(
    &["//"],
    &[STARS, TRIPLE_DOUBLE, TRIPLE_SINGLE, DOUBLE, SINGLE],
);
const KOTLIN: Lexicon = Lexicon::new(&["//"], &[STARS, RAW_TRIPLE, DOUBLE, CHARACTER]);
const JAVASCRIPT: Lexicon = Lexicon::new(&["//"], &[STARS, TEMPLATE, DOUBLE, SINGLE, PATTERN]);
const JSON: Lexicon = Lexicon::new(&["//"], &[STARS, DOUBLE, SINGLE]);
const CSS: Lexicon = Lexicon::new(&[], &[STARS, DOUBLE, SINGLE]);
const GO: Lexicon = Lexicon::new(&["//"], &[STARS, quotes("`", Kind::Raw), DOUBLE, CHARACTER]);
const ZIG: Lexicon = Lexicon::new(&["//", "\\\\"], &[DOUBLE, CHARACTER]);

const RUST: Lexicon = Lexicon::new(
    &["//"],
    &[
        STARS,
        between("r###\"", "\"###", Kind::Raw),
        between("r##\"", "\"##", Kind::Raw),
        between("r#\"", "\"#", Kind::Raw),
        between("r\"", "\"", Kind::Raw),
        LONG_DOUBLE,
        CHARACTER,
    ],
);

const PHP: Lexicon = Lexicon::new(
    &["//", "#"],
    &[
        STARS,
        between("?>", "<?", Kind::Raw),
        LONG_DOUBLE,
        LONG_SINGLE,
    ],
)
.heredocs(Heredocs::Php);

const PYTHON: Lexicon =
    Lexicon::new(&["#"], &[TRIPLE_DOUBLE, TRIPLE_SINGLE, DOUBLE, SINGLE]).blocks(Blocks::Colons);

const RUBY: Lexicon = Lexicon::new(
    &["#"],
    &[
        comment("=begin", "=end"),
        comment("__END__", "\0"),
        between("%q{", "}", Kind::Escaped),
        between("%Q{", "}", Kind::Escaped),
        LONG_DOUBLE,
        LONG_SINGLE,
        PATTERN,
    ],
)
.heredocs(Heredocs::Ruby);

const PERL: Lexicon = Lexicon::new(
    &["#"],
    &[
        comment("=head", "=cut"),
        comment("=item", "=cut"),
        comment("=pod", "=cut"),
        comment("__END__", "\0"),
        comment("__DATA__", "\0"),
        DOUBLE,
        SINGLE,
        PATTERN,
    ],
)
.heredocs(Heredocs::Ruby);

const SHELL: Lexicon = Lexicon::new(
    &["#"],
    &[
        between("$'", "'", Kind::Escaped),
        quotes("\"", Kind::Template),
        quotes("'", Kind::Raw),
    ],
)
.heredocs(Heredocs::Shell);

const POWERSHELL: Lexicon = Lexicon::new(
    &["#"],
    &[
        comment("<#", "#>"),
        between("@\"", "\"@", Kind::Raw),
        between("@'", "'@", Kind::Raw),
        DOUBLE,
        SINGLE,
    ],
);

const HCL: Lexicon = Lexicon::new(&["#", "//"], &[STARS, DOUBLE]).heredocs(Heredocs::Shell);
const NIX: Lexicon = Lexicon::new(&["#"], &[STARS, quotes("''", Kind::Raw), LONG_DOUBLE]);
const ELIXIR: Lexicon = Lexicon::new(
    &["#"],
    &[
        comment("#=", "=#"),
        TRIPLE_DOUBLE,
        TRIPLE_SINGLE,
        DOUBLE,
        SINGLE,
    ],
);
const CMAKE: Lexicon = Lexicon::new(&["#"], &[comment("#[[", "]]"), LONG_DOUBLE]);

const LUA: Lexicon = Lexicon::new(
    &["--"],
    &[
        comment("--[[", "]]"),
        comment("--[=[", "]=]"),
        comment("--[==[", "]==]"),
        between("[[", "]]", Kind::Raw),
        between("[=[", "]=]", Kind::Raw),
        between("[==[", "]==]", Kind::Raw),
        DOUBLE,
        SINGLE,
    ],
);

const VIM: Lexicon = Lexicon::new(&[], &[DOUBLE, SINGLE]).asides(&["\"", "#", "\\"]);
const SQL: Lexicon = Lexicon::new(&["--"], &[STARS, quotes("'", Kind::Doubled)]);
const LISP: Lexicon = Lexicon::new(&[";"], &[comment("#|", "|#"), LONG_DOUBLE]);

const HASKELL: Lexicon =
    Lexicon::new(&["--"], &[comment("{-", "-}"), DOUBLE, CHARACTER]).blocks(Blocks::Unmarked);
const OCAML: Lexicon = Lexicon::new(
    &["//"],
    &[comment("(*", "*)"), RAW_TRIPLE, LONG_DOUBLE, CHARACTER],
)
.blocks(Blocks::Unmarked);
const COFFEESCRIPT: Lexicon = Lexicon::new(
    &["#"],
    &[
        comment("#[", "]#"),
        TRIPLE_DOUBLE,
        TRIPLE_SINGLE,
        DOUBLE,
        SINGLE,
    ],
)
.blocks(Blocks::Unmarked);

const HTML: Lexicon = Lexicon::new(
    &[],
    &[
        comment("<!--", "-->"),
        comment("<pre>", "</pre>"),
        comment("<pre ", "</pre>"),
        comment("<textarea", "</textarea>"),
        STARS,
        TEMPLATE,
        DOUBLE,
        SINGLE,
    ],
)
.asides(&["//"]);

const XML: Lexicon = Lexicon::new(
    &[],
    &[comment("<!--", "-->"), comment("<![CDATA[", "]]>"), DOUBLE],
);
const YAML: Lexicon = Lexicon::new(&["#"], &[DOUBLE, SINGLE]).blocks(Blocks::Yaml);
const MAKE: Lexicon = Lexicon::new(&["#"], &[]).blocks(Blocks::Recipes);

/// For a language of which nothing is known, the marks that most have in common.
const OTHER: Lexicon = Lexicon::new(&["#", "//"], &[STARS, TRIPLE_DOUBLE, DOUBLE])
    .asides(&["--", ";", "%", "!", "'"])
    .blocks(Blocks::Unmarked);
