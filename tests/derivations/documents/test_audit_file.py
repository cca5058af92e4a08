import codecs

import pytest

from wearproof import InputError
from wearproof.derivations.documents.audit_file import load, loads
from wearproof.derivations.formula.read import limits
from wearproof.derivations.formula.write.plain import chain_to_plain

HEAD = '[symbols]\nx = "real"\nnu = "positive"\n'
CLAIM = '[[claim]]\nid = "c1"\n'
TRUE = f'{CLAIM}says = "x = x"\n'
PASTED = 'title = "Zużycie"\n[symbols]\nσ = "real"\n[[claim]]\nid = "1"\nsays = "σ·2 − σ = 1×σ"\n'


def entry(text):
    return loads(HEAD + text).entries[0]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_files_as_people_save_them(mark, encoding, newline, tmp_path):
    (tmp_path / "a.toml").write_bytes(mark + PASTED.replace("\n", newline).encode(encoding))
    document = load(tmp_path / "a.toml")
    (read,) = document.entries
    assert (document.title, read.line) == ("Zużycie", 6)
    assert chain_to_plain(read.claim.links) == "sigma*2 - sigma = 1*sigma"


def test_spaces_copied_from_a_web_page():
    assert loads(PASTED.replace(" ", "\u00a0")).entries[0].claim == loads(PASTED).entries[0].claim


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "legacy").write_bytes('\ntitle = "Zużycie"'.encode("cp1250"))
    (tmp_path / "large").write_bytes(b"#" * (limits.FILE_BYTES + 1))
    causes = {"legacy": "legacy:2: .*UTF-8", "large": "limit", "absent": "cannot read", "": "read"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            load(tmp_path / name)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (TRUE + 'givn = ["x > 0"]', 7, "claim c1: unknown key `givn`; did you mean `given`?"),
        (CLAIM + 'says = "x = mu"', 6, "claim c1: `mu` is not declared; did you mean `nu`?"),
        (TRUE + TRUE, 8, "claim c1: duplicate id, first used on line 5"),
        (
            f'[define]\nf = "g"\ng = "2*f"\nh = "f"\n{CLAIM}says = "h = 1"',
            5,
            "claim c1: [define] `f`: circular definition: f -> g -> f",
        ),
        (f'[define]\nf = "q"\n{TRUE}', 5, "[define] `f`: `q` is not declared"),
        (TRUE + 'given = ["x > 0 and nu > 1"]', 7, "claim c1: in `given`: each relation needs"),
        (TRUE + "latex = 'x = x'", 7, "claim c1: it has both `says` and `latex`"),
        (CLAIM, 4, "claim c1: it needs `says` or `latex`"),
        ('[[claim]]\nsays = "x = x"', 4, "claim number 1: it needs an `id`"),
        (CLAIM + "says = true", 6, "claim c1: `says` must be text"),
        (TRUE + 'kind = "asumption"', 7, "claim c1: unknown kind `asumption`; did you mean"),
        (TRUE + 'rests_on = ["c2"]', 7, "claim c1: it rests on `c2`, which is no claim here"),
        (TRUE + 'rests_on = ["c1"]', 7, "claim c1: circular `rests_on`"),
        (TRUE + 'mended = { says = "x = x" }', 7, "claim c1: `mended` must state something other"),
        (TRUE + 'mended = { says = "x = y" }', 7, "claim c1: in `mended`: `y` is not declared"),
        (TRUE + "rounded = { x = 1.0 }", 7, "claim c1: with `rounded`, the claim must read"),
        (CLAIM + 'says = "x = 1"\nrounded = {}', 7, "claim c1: `rounded` needs a value for `x`"),
        (CLAIM + 'says = "9^9^9^9 = x"', 6, "claim c1: a constant lies beyond the limit"),
        (CLAIM + f'says = "{"(" * 10_000}x{")" * 10_000} = x"', 6, "claim c1: the formula is long"),
        (CLAIM + r'latex = "\frac{x}{2} = x"', 6, r"claim c1: TOML has garbled `\frac`"),
        (TRUE + r"""given = ['\nu > 0', "\nu > 1"]""", 7, r"claim c1: TOML has garbled `\nu`"),
        ('[define]\n"f(u)" = "\\nu"\n' + TRUE, 5, r"TOML has garbled `\nu`"),
        ('y = "postive"\n' + TRUE, 4, "[symbols] `y`: unknown domain `postive`; did you mean"),
        ('y = { units = "m" }\n' + TRUE, 4, "[symbols] `y`: unknown key `units`"),
        ('y = { unit = "m/" }\n' + TRUE, 4, "[symbols] `y`: cannot read the unit"),
        ('[claim]\nid = "c1"', 4, "each claim starts with [[claim]]"),
        ("", 1, "there is nothing to check"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_input_names_its_line_and_claim(text, line, message):
    with pytest.raises(InputError) as caught:
        loads(HEAD + text, "a.toml")
    assert str(caught.value).startswith(f"a.toml:{line}: {message}")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("says = “x = x”", "straight"),
        (r'latex = "\sqrt{x} = x"', "single quotes"),
        ("latex = 'f'(x) = x'", "triple quotes"),
        ("says = x", "needs quotes"),
        ('f(x) = "x"', "a key with brackets"),
        ('id = "again"', "repeated"),
        ("```", "fence"),
    ],
)
def test_bad_toml_has_a_caret_and_advice(line, advice):
    with pytest.raises(InputError, match=rf"(?s)^a.toml:6: not valid TOML.*{advice}.*\^$"):
        loads(f"{HEAD}{CLAIM}{line}\n", "a.toml")


def test_another_format_is_refused():
    with pytest.raises(InputError, match="unknown format 2"):
        loads(f"format = 2\n{HEAD}{TRUE}")


def test_definitions_and_conditions_may_be_latex():
    tail = f"\n{CLAIM}latex = 'f(x) = 1'\ngiven = "
    latex = entry(r"""[define]{}"f(y)" = '\frac{{y}}{{2\nu}}'""".format("\n") + tail + "['2x > 1']")
    plain = entry('[define]\n"f(y)" = "y/(2*nu)"' + tail + "['2*x > 1']")
    assert latex.claim == plain.claim


def test_numbers_without_quotes_keep_their_digits():
    read = entry('[[claim]]\nid = 3.10\nsays = "x = 1.5"\nrounded = { x = 1.50 }')
    assert (read.id, read.rounded) == ("3.10", {"x": "1.50"})


def test_a_claims_own_symbols_stay_its_own():
    text = f'{TRUE}symbols = {{ x = "positive" }}\n{TRUE.replace("c1", "c2")}'
    first, second = (each.claim.scope.symbols for each in loads(HEAD + text).entries)
    assert first["x"] == first["nu"] != second["x"]


def test_a_mend_keeps_what_it_does_not_restate():
    read = entry(TRUE + 'given = ["x < 1"]\nmended = { given = ["x > 0"] }')
    assert read.mended.links == read.claim.links
    assert [chain_to_plain([each]) for each in read.mended.given] == ["x < 1", "x > 0"]


def complaint(text):
    with pytest.raises(InputError) as caught:
        loads(text)
    return str(caught.value)


def test_all_faulty_names_are_reported_at_once_with_the_name_to_write():
    lines = complaint(
        "[symbols]\n'\\tau' = 'positive'\nR_0 = '>0'\n'2 b' = 'real'\n"
        f"[define]\n't_{{1/2}}' = '1'\n'C_{{po}}(\\xi)' = '1'\n{TRUE}"
    ).splitlines()
    assert [line.split(":")[1] for line in lines] == ["2", "3", "4", "6", "7"]
    endings = [line.partition("write ")[2] for line in lines]
    assert endings == ["`tau`", "", "", "`t_half`", "`C_po(xi)`"]


def test_faulty_claims_are_reported_at_once_up_to_ten():
    def claims(count):
        return "".join(f'[[claim]]\nid = "{n}"\nsays = "x = y{n}"\n' for n in range(count))

    assert complaint(HEAD + TRUE + claims(3)).count("is not declared") == 3
    many = complaint(HEAD + claims(30))
    assert many.count("is not declared") == 10
    assert many.endswith("stopped after 10 errors.")


@pytest.mark.parametrize("written", ["C_{inf}", r"C_\text{inf}", r"C_\infty"])
def test_a_subscript_inf_may_be_spelled_out(written):
    read = loads(f"[symbols]\nC_inf = 'real'\n{CLAIM}latex = '{written} = 1'\n").entries[0]
    assert chain_to_plain(read.claim.links) == "C_inf = 1"


def test_the_document_itself_is_not_mistaken_for_broken_toml(tmp_path):
    (tmp_path / "note.pdf").write_text(r"\section{Dosing}")
    with pytest.raises(InputError, match="copy its formulas into an audit file"):
        load(tmp_path / "note.pdf")


@pytest.mark.parametrize(
    "deep",
    [
        "[extra]\n" + "a." * 2000 + "a = 1",
        "[extra]\n" + "'a' . " * 500_000 + "a = 1",
        "[claim.extra." + "a." * 2000 + "a]",
        "[extra]\na = " + "[" * 300 + "]" * 300,
        "[extra]\na = " + ("{" + "a." * 50 + "a = ") * 50 + "1" + "}" * 50,
        "[extra]\na = " + "{a = " * 5000 + "1" + "}" * 5000,
    ],
    ids=["dotted", "quoted", "header", "lists", "dotted in braces", "braces"],
)
def test_deep_nesting_is_bad_input(deep):
    with pytest.raises(InputError, match="nested"):
        loads(HEAD + TRUE + deep)


def test_ordinary_nesting_is_kept():
    assert loads(f"{HEAD}{TRUE}[extra]\na.b.c = [[1]]").extra == {"a": {"b": {"c": [[1]]}}}
