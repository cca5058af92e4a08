import pytest

from wearproof.derivations.formula.read.errors import FormulaError
from wearproof.derivations.formula.read.latex import parse_latex
from wearproof.derivations.formula.read.plain import parse_chain, parse_scope
from wearproof.derivations.formula.write.plain import to_plain

NAMES = """a b c n x t z T_1 sigma_a eta_gr gamma lambda omega epsilon b_star c_bar Delta_t X_norm
x_k mu_hat v_inf Re hbar f(x) y(t) u(z,t) w(k) A(i,j)"""
SCOPE = parse_scope({**dict.fromkeys(NAMES.split(), "real"), "p": "positive"}, {"g(x)": "a*x^2"})

READINGS = r"""
2ab(c+1)                                   ⟶ 2*a*b*(c + 1)
a \cdot b \times c / n                     ⟶ a*b*c/n
\dfrac{a}{b} - \tfrac12 + {a \over b+1}    ⟶ a/b - 1/2 + a/(b + 1)
-\frac{ab}{2}                              ⟶ -a*b/2
\sqrt{x} \sqrt2 \sqrt[4]{x} \sqrt[3]{p}    ⟶ sqrt(x)*sqrt(2)*x^(1/4)*p^(1/3)
\sqrt[3]{x}                                ⟶ sign(x)*abs(x)^(1/3)
T_1 T_{1}^2 \sigma^2_a \eta_\text{gr}      ⟶ T_1*T_1^2*sigma_a^2*eta_gr
\gamma \lambda \varepsilon \pi \hbar       ⟶ gamma*lambda*epsilon*pi*hbar
b^* b^{*2} {b^\ast}^2 \bar c \overline{c}  ⟶ b_star*b_star^2*b_star^2*c_bar*c_bar
\Delta t^2 X^{norm} \widehat{\mu} v_\infty ⟶ Delta_t^2*X_norm*mu_hat*v_inf
\mathrm{Re} + 2Re + {\sigma}_a             ⟶ Re + 2*Re + sigma_a
e^{-x} \mathrm{e}^x e^\frac{x}{2} e        ⟶ exp(-x)*exp(x)*exp(x/2)*exp(1)
\exp\left[-x\right] \exp\{x\}              ⟶ exp(-x)*exp(x)
\Phi(x) \Phi^{-1}(p) \Gamma(x)^2           ⟶ Phi(x)*Phi_inv(p)*Gamma(x)^2
\operatorname{erf}(x) + \text{erfc}\,x     ⟶ erf(x) + erfc(x)
\sin^2 x + \sin x^2 + \sin(x)^2            ⟶ sin(x)^2 + sin(x^2) + sin(x)^2
2\sin 2\omega t \cos\frac{x}{2}            ⟶ 2*sin(2*omega*t)*cos(x/2)
\sin{\left(x \right)} a + \sin{2x}         ⟶ sin(x)*a + sin(2*x)
\tan^{-1} x + \arcsin x                    ⟶ atan(x) + asin(x)
\ln \ln x + \log_2 x + \ln|x|              ⟶ log(log(x)) + log(x)/log(2) + log(abs(x))
\max(a, b, c) - \min\{a, 0\}               ⟶ max(a, b, c) - min(a, 0)
2n! + \binom{n}{2} + {n \choose 3}         ⟶ 2*factorial(n) + binomial(n, 2) + binomial(n, 3)
|a||b| + ||x| - 1| + 2|x| + \lvert x\rvert ⟶ abs(a)*abs(b) + abs(abs(x) - 1) + 2*abs(x) + abs(x)
0{,}942 + 3{,}14 \times 10^{-5}            ⟶ 0.942 + 3.14*10^-5
\Bigl( a \!+\; b \Bigr) \, c               ⟶ (a + b)*c
γ·x² − λ×T₁                                ⟶ gamma*x^2 - lambda*T_1
f(x+1) g(2) f^2(x) u(z; t)                 ⟶ f(x + 1)*g(2)*f(x)^2*u(z, t)
w_{n+1} - w_0^2 + A_{1,n}                  ⟶ w(n + 1) - w(0)^2 + A(1, n)
f'(x) + f''(t) + f^{(3)}(x)                ⟶ diff(f(x), x) + diff(f(t), t, 2) + diff(f(x), x, 3)
g'(a) + f^\prime(0)                        ⟶ at(diff(g(x), x), x, a) + at(diff(f(x), x), x, 0)
\ddot y + \dot{y}^2 + y' y                 ⟶ diff(y(t), t, 2) + diff(y(t), t)^2 + diff(y(t), t)*y(t)
\frac{dy}{dt} a + dy/dt                    ⟶ diff(y(t), t)*a + diff(y(t), t)
\frac{{\rm d}^2 y}{{\rm d}t^2}             ⟶ diff(y(t), t, 2)
\frac{\partial^2 u}{\partial z \partial t} ⟶ diff(diff(u(z, t), t), z)
\partial_t u - \partial_z^2 u              ⟶ diff(u(z, t), t) - diff(u(z, t), z, 2)
\frac{d}{dx} x e^x + 1                     ⟶ diff(x*exp(x), x) + 1
\int_0^1 x + 1 \, dx + 2                   ⟶ integral(x + 1, x, 0, 1) + 2
\int\limits^\infty_0 \sin s\,\mathrm{d}s   ⟶ integral(sin(s), s, 0, oo)
\int_0^1 \int_0^x xs \,ds\,dx              ⟶ integral(integral(x*s, s, 0, x), x, 0, 1)
\int_0^1 \frac{dx}{1+x}                    ⟶ integral(1/(1 + x), x, 0, 1)
\int_0^1 \frac{x\,dx}{2} - 1               ⟶ integral(x/2, x, 0, 1) - 1
\int_0^1 dx \int_0^x ds\, s                ⟶ integral(integral(s, s, 0, x), x, 0, 1)
\int_0^1 dx + \int_1^2 dx/x                ⟶ integral(1, x, 0, 1) + integral(1/x, x, 1, 2)
\int_0^t \frac{dy}{dt} dt                  ⟶ integral(diff(y(t), t), t, 0, t)
\int_0^t y(t') dt'                         ⟶ integral(y(t_prime), t_prime, 0, t)
\sum_{k=1}^n k w_k + a                     ⟶ sum(k*w(k), k, 1, n) + a
\prod_{k=1}^{n} (1 + k) k                  ⟶ product((1 + k)*k, k, 1, n)
\lim_{x \to 0} \frac{\sin x}{x}            ⟶ limit(sin(x)/x, x, 0)
\lim_{x\to 0^+} x + \lim_{s\uparrow 1} s   ⟶ limit_right(x, x, 0) + limit_left(s, s, 1)
\lim_{p \to 0} p \ln p                     ⟶ limit_right(p*log(p), p, 0)
\left. ax \right|_{x=1}                    ⟶ at(a*x, x, 1)
\frac{df}{dx}\bigg|_{x=0}                  ⟶ at(diff(f(x), x), x, 0)
\left[ x^2 \right]_0^1                     ⟶ at(x^2, x, 1) - at(x^2, x, 0)
ae^{-x} \Big|_{x=0}^{\infty}               ⟶ limit(a*exp(-x), x, oo) - at(a*exp(-x), x, 0)
1\,000\,000 + 1{,}000{,}000 + 5\% + ½𝑥     ⟶ 1000000 + 1000000 + 5/100 + 1/2*x
\sin 30^\circ + (x - a)^+ - \abs{a}b       ⟶ sin(30*pi/180) + max(x - a, 0) - abs(a)*b
\sin{x}\cos{x} + \varGamma(x)              ⟶ sin(x)*cos(x) + Gamma(x)
\operatorname{erf}^{-1}(x)                 ⟶ Phi_inv((x + 1)/2)/sqrt(2)
\binom{x}{3}                               ⟶ x*(x - 1)*(x - 2)/6
u(z \mid t) u(z | t) f(|x|)                ⟶ u(z, t)*u(z, t)*f(abs(x))
u_t - u_{zz} + u_z(t)                      ⟶ diff(u(z, t), t) - diff(u(z, t), z, 2) + u(z, t)
{\partial u \over \partial t}(z, t)        ⟶ diff(u(z, t), t)
\frac{df}{dx}(a) + u_z(0, t)               ⟶ at(diff(f(x), x), x, a) + at(diff(u(z, t), z), z, 0)
\frac{\partial u(0, t)}{\partial z}        ⟶ at(diff(u(z, t), z), z, 0)
\frac{d}{dx} f(a) + \frac{d}{dx}[f(a)]     ⟶ at(diff(f(x), x), x, a) + diff(f(a), x)
\left(\frac{\partial u}{\partial t}\right)_z ⟶ diff(u(z, t), t)
\int_{\mathbb{R}} x \mathrm{~d} x          ⟶ integral(x, x, -oo, oo)
\sum_{k \ge 1} k + \sum_{0 \le j \le n} j  ⟶ sum(k, k, 1, oo) + sum(j, j, 0, n)
\underset{k=1}{\overset{n}{\mathop \sum}} k ⟶ sum(k, k, 1, n)
\lim_{x\to +0} x + \lim_{s\to 1-0} s       ⟶ limit_right(x, x, 0) + limit_left(s, s, 1)
"""

CHAINS = r"""
$$ a \le b \ne c. \tag{3} $$                                   ⟶ a <= b != c
\begin{equation} a = b, \quad (5a) \label{eq:a} \end{equation} ⟶ a = b
\begin{aligned} a &= b \\ &\geqslant c \end{aligned}           ⟶ a = b >= c
\begin{align*} a &= b + \\ &+ c = \\ &= x \\ &\quad - t \end{align*} ⟶ a = b + c = x - t
\int_0^b a\,ds = [as]_0^b                  ⟶ integral(a, s, 0, b) = at(a*s, s, b) - at(a*s, s, 0)
{\displaystyle {\begin{aligned}a&=b\\&=c\end{aligned}}\,.}     ⟶ a = b = c
a := b \equiv c \overset{(2)}{\le} x \not= t \eqno(3)          ⟶ a = b = c <= x != t
a &= \left( b \right. \\ &\left. + c \right) x \ \ \text{(4.2)} ⟶ a = (b + c)*x
\int \cos x\,dx = \sin x + C                                   ⟶ cos(x) = diff(sin(x), x)
\int a x\,dx = x - \frac{a}{2} \int \frac{dx}{x}               ⟶ a*x = diff(x, x) - a/2*(1/x)
"""

# The caret must stand at the ▸.
REFUSALS = r"""
a = ▸q                                  ⟶ `q` is not declared
a = ▸\sigma_b                           ⟶ did you mean `sigma_a`
a = ▸t^*                                ⟶ `t_star` is not declared
a = ▸\fracc{a}{b}                       ⟶ did you mean `\frac`
a = b ▸\pm c                            ⟶ one claim for each sign
a ▸\approx b                            ⟶ exact
a = b ▸\text{ for all } c               ⟶ prose
a = 5\,▸\mathrm{c}                      ⟶ unit
a = ▸\mathbb{E}[x]                      ⟶ integral or sum
a = ▸E[x]                               ⟶ integral or sum
a \overset▸{d}{=} b                     ⟶ not known
a = b \ \ \ ▸x > 0                      ⟶ second statement
a = b▸, \quad x > 0                     ⟶ `given`
a = b/2 \times ▸10^3                    ⟶ slash
a = \ln{▸2}t                            ⟶ argument ends
a = ▸x^{(2)}                            ⟶ label or a power
a = 20^▸\circ c                         ⟶ not expected
a = ▸b(x, t)                            ⟶ not a function
a = b(0▸,5 + x)                         ⟶ decimal comma
a = y_▸t                                ⟶ derivative or a term
a = \frac{dy}{dt}▸(1 + t)               ⟶ argument or a factor
a = \frac{d▸\ln f(a)}{dx}               ⟶ a point in place of the variable
a = b ▸% c                              ⟶ unexpected
a = 1/2▸\pi                             ⟶ slash
a = 2▸\frac{1}{2}                       ⟶ mixed number
a = x^▸23                               ⟶ braces
a = x^▸-1                               ⟶ braces
a = \sqrt▸(x)                           ⟶ braces
a = x^2▸^3                              ⟶ exponent
a = \frac{a}{b}▸^2                      ⟶ exponent
a = 2▸{a+b}                             ⟶ braces are not seen
a = 1\,▸00                              ⟶ operator is missing
a = 0▸,5                                ⟶ decimal comma
a = ▸1{,}000                            ⟶ thousands
a = ▸1e-5                               ⟶ power of ten
a = b ▸(2)                              ⟶ label
a = b \quad ▸c = x                      ⟶ second statement
a &= b \\ ▸-c &= x                      ⟶ second statement
a &= b & ▸c &= x                        ⟶ second statement
a &= b - \\ &▸- c                       ⟶ repeat
a = (b▸]                                ⟶ bracket
a = ▸(b                                 ⟶ never closed
a = |2|x▸|-1|                           ⟶ two ways
a = ▸sin x                              ⟶ backslash
a = \sin x ▸/ 2                         ⟶ argument ends
a = \cos t ▸e^{-t}                      ⟶ argument ends
a = \ln x \, ▸b                         ⟶ argument ends
a = \ln(1+x)▸^2                         ⟶ argument or to the function
a = f^▸{-1}(x)                          ⟶ inverse
a = n▸!!                                ⟶ double
a = ▸u'(z, t)                           ⟶ several variables
a = ▸u(z)                               ⟶ takes 2 arguments
y' = y▸(1 - y)                          ⟶ argument or a factor
a = \frac{d▸z}{dt}                      ⟶ does not depend
a = ▸\frac{d^2 y}{dt}                   ⟶ orders
a = \frac{d}{dx}(1 + x)▸e^x             ⟶ reaches
a = ▸\int_0 x\,dx                       ⟶ both bounds
a < ▸\int x\,dx                         ⟶ only in an equation
a = x▸\int x\,dx                        ⟶ constant of integration
a = ▸\int_0^1 x                         ⟶ no differential
a = \int_0^1 x\,dx ▸\int_0^x s\,ds      ⟶ iterated
a = ▸\sum_k k                           ⟶ both bounds
a = ▸\sum_{n=1}^3 n + n^2               ⟶ reaches
a = \sum_{k=1}^n ▸x_k                   ⟶ declare a sequence
a = \prod_{k=1}^n k \cdot ▸b            ⟶ reaches
a = x + x^2 ▸\Big|_{x=0}^1              ⟶ reaches
a = [ax]_▸0^1                           ⟶ which variable
\epsilon = ▸\varepsilon                 ⟶ two shapes
a + b▸                                  ⟶ states nothing
a = b +▸                                ⟶ ends too soon
"""


def cases(table):
    return [tuple(map(str.strip, line.split("⟶"))) for line in table.strip().splitlines()]


@pytest.mark.parametrize(("latex", "plain"), cases(READINGS))
def test_formula(latex, plain):
    assert parse_latex(f"0 = {latex}", SCOPE) == parse_chain(f"0 = {plain}", SCOPE)


@pytest.mark.parametrize(("latex", "plain"), cases(CHAINS))
def test_chain(latex, plain):
    assert parse_latex(latex, SCOPE) == parse_chain(plain, SCOPE)


@pytest.mark.parametrize(("marked", "cause"), cases(REFUSALS))
def test_refusal(marked, cause):
    with pytest.raises(FormulaError) as caught:
        parse_latex(marked.replace("▸", ""), SCOPE)
    assert cause in caught.value.cause
    assert caught.value.position == marked.index("▸")


def test_declared_names_beat_built_ins():
    scope = parse_scope(dict.fromkeys(["e", "pi", "Gamma", "Phi", "x"], "real"))
    read = parse_latex(r"e^x \pi \Gamma(x) \Phi = \mathrm{e}^x", scope)
    assert read == parse_chain("e^x*pi*Gamma*x*Phi = exp(x)", scope)


def test_a_declared_d_is_told_from_a_differential():
    scope = parse_scope(dict.fromkeys(["d", "x", "f(x)"], "real"))
    read = parse_latex(r"\int_0^1 d x \, dx = \frac{d}{2} \frac{\mathrm{d}f}{\mathrm{d}x}", scope)
    assert read == parse_chain("integral(d*x, x, 0, 1) = d/2*diff(f(x), x)", scope)
    for ambiguous in (r"\frac{df}{dx} = 1", r"\int_0^1 d x + x dx = 1"):
        with pytest.raises(FormulaError, match="also a declared name"):
            parse_latex(ambiguous, scope)


@pytest.mark.parametrize(
    ("names", "latex"),
    [("a b ab", "ab = 1"), ("Delta t Delta_t", r"\Delta t = 1"), ("x1 x_1", "x_{1} = 1")],
)
def test_declarations_that_give_two_readings_are_refused(names, latex):
    with pytest.raises(FormulaError, match="may be"):
        parse_latex(latex, parse_scope(dict.fromkeys(names.split(), "real")))


@pytest.mark.parametrize(
    "text", ["{" * 9000 + "x" + "}" * 9000, r"\sqrt" * 3000 + " x", "x+" * 9000 + "x", "|" * 9000]
)
def test_deep_nesting_is_refused(text):
    with pytest.raises(FormulaError, match="limit"):
        parse_latex(f"{text} = 1", SCOPE)


def test_a_bare_name_beside_its_sequence_is_not_taken_for_a_term():
    scope = parse_scope({"d(k)": "real", "n": "positive integer", "k": "integer"})
    for text in (r"\sum_{k=1}^n (d_k - d) = 0", r"d = \frac{1}{n} \sum_{k=1}^n d_k"):
        with pytest.raises(FormulaError, match="`d` is a sequence"):
            parse_latex(text, scope)


def test_special_functions_by_their_letters():
    scope = parse_scope(dict.fromkeys("abx", "positive"))
    (link,) = parse_latex(r"I_x(a, b) + \gamma(a, x) = \psi(a) \zeta(b) \lfloor x \rfloor", scope)
    assert to_plain(link.left) == "Beta_inc(x, a, b)/Beta(a, b) + gamma_lower(a, x)"
    assert to_plain(link.right) == "digamma(a)*zeta(b)*floor(x)"
