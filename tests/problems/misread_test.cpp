// Formulas in the notation of papers and of other programs. Each is read as it is meant, or the
// user is told how it is read, or it is refused with our spelling.

#include <phistep/problems/internal/problem_file.hpp>
#include <phistep/tests/problems/fuzz/exercise.hpp>
#include <phistep/tests/problems/models.hpp>
#include <phistep/tests/support/catch.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

namespace phistep::test {
namespace {

/// A problem file. Equations are TOML values, with their quotes or brackets.
struct Written {
  std::string equation;
  std::string more = "initial = 'cos(x)'";
  int axes = 1;

  std::string text() const {
    return fmt::format("equation = {}\ndomain = [{}]\npoints = 16\ntime = [0, 1]\n{}\n", equation,
                       fmt::join(std::vector<std::string>(axes, "[0, '2*pi']"), ", "), more);
  }
  std::string refusal() const { return exercise_problem_file(text()); }
  std::string warnings() const { return joined(model_of(text()).warnings()); }
  std::string notes() const { return joined(model_of(text()).notes()); }
  /// The equations as they were understood.
  std::string lines() const { return joined(model_of(text()).about.lines); }

  static std::string joined(const std::vector<std::string>& all) {
    return fmt::format("{}", fmt::join(all, "\n"));
  }
};

const std::string with_names =
    "initial = 'cos(x)'\nparameters = {nu = 0.1, nu_1 = 2, eta = 3, zero = 0}\n"
    "coefficients = {h = '2 + cos(x)'}\n";

void check_refused_with(const Written& written, std::string_view advice) {
  const std::string message = written.refusal();
  INFO(written.text() << message);
  CHECK(is_located_line(message));
  CHECK(contains(message, std::string(advice)));
}

void check_warned_of(const Written& written, std::string_view part) {
  const std::string warnings = written.warnings();
  INFO(written.text() << warnings);
  CHECK(contains(warnings, std::string(part)));
}

void check_same_meaning(const Written& written, const std::string& plain_equation) {
  INFO(written.text());
  CHECK(written.lines() == Written{plain_equation, written.more, written.axes}.lines());
  CHECK(written.warnings().empty());
}

using TextPair = std::pair<std::string, std::string>;

}  // namespace

TEST_CASE("a LaTeX command is refused with our spelling in either kind of quotes") {
  for (const auto& [formula, advice] :
       std::vector<TextPair>{{R"(u_t + u u_x = \nu u_{xx})", R"(for '\nu' write 'nu')"},
                             {R"(u_t = \nu*u_xx)", "write 'nu'"},
                             {R"(u_t = \nu_1 u_xx)", "write 'nu'"},
                             {R"(u_t = \theta u)", "write 'theta'"},
                             {R"(u_t = \beta u)", "write 'beta'"},
                             {R"(u_t = \rho u)", "write 'rho'"},
                             {R"(u_t = \tanh(u))", "write 'tanh'"},
                             {R"(u_t = \alpha u)", "write 'alpha'"},
                             {R"(u_t = \upsilon u)", "write 'upsilon'"},
                             {R"(u_t = \xi u)", "write 'xi'"},
                             {R"(u_t = \frac{1}{2} u)", "(a)/(b)"},
                             {R"(\partial_t u = u)", "u_t, u_x"},
                             {R"(u_t = \nabla^2 u)", "laplacian(u)"},
                             {R"(u_t = \bar{u})", "conj(u)"},
                             {R"(u_t = 2 \times u)", "write *"},
                             {R"(u_t = 2\,u)", "leave out the backslash"}}) {
    for (const std::string quote : {"\"", "'", "\"\"\""}) {
      check_refused_with({fmt::format("{0}{1}{0}", quote, formula), with_names}, advice);
    }
  }
  check_refused_with({R"("u_t = \nu u_xx")", "initial = 1\nparameters = {'ν' = 1}"},
                     "p.toml:1:19: formulas are not LaTeX");
  check_refused_with({"'u_t = u'", with_names + R"(output = {a = "\nu u_x"})"}, "write 'nu'");
  check_warned_of({R"("u_t = \nu u_xx")"}, "read as a line break and the field u");
  check_warned_of({R"("u_t = \nu_x u_xx")"}, "line break and the field u_x");
  check_refused_with({R"("u_t + u u_x = \nu_t u_xx")"}, "without the backslash");
  for (const char* term : {R"(\nu_x u_x + nu*u_xx)", R"((\nu u_x)_x)"}) {
    check_refused_with({fmt::format(R"(["u_t = {}", "nu = 1 + u^2"])", term)}, "write 'nu'");
  }
  CHECK(Written{R"(["\nu_t = nu*u_xx", "nu = 1 + u^2"])"}.warnings().empty());
}

TEST_CASE("a LaTeX command is found in a formula that comes from no file") {
  for (const char* formula : {"\nu*x", "\alpha*x", "\varepsilon*x", "\theta*x"}) {
    std::istringstream input(Written{"'u_t = u'", with_names}.text());
    CHECK(contains(message_of<InputError>([&] {
                     detail::file::read_model(
                         input, "p.toml", {},
                         {.initial = {{.text = formula, .key = "u", .label = "initial"}}});
                   }),
                   "not LaTeX"));
  }
}

TEST_CASE("line breaks and tabs in a formula stay blanks") {
  for (const char* equation :
       {"\"\"\"\nu_t = nu*u_xx -\nu*u_x\"\"\"", "'''u_t = nu*u_xx -\nu*u_x'''",
        "\"\"\"u_t = \\\n nu*u_xx -\nu*u_x\"\"\"", R"("u_t = nu*u_xx -\n u*u_x")",
        R"("\nu_t =\tnu*u_xx\r\n-\n u_x*u\n")", R"("u_t = nu*u_xx \u2212 u*u_x")"}) {
    check_same_meaning({equation, R"(description = "viscosity \nu")"
                                  "\n" +
                                      with_names},
                       "'u_t = nu*u_xx - u*u_x'");
  }
}

TEST_CASE("what looks like an argument is shown as the product that it is") {
  for (const auto& [term, product] : std::vector<TextPair>{{"u(t - 1)", "u*(t - 1)"},
                                                           {"u (t - 1)", "u*(t - 1)"},
                                                           {"u(0)", "u*(0)"},
                                                           {"u[0]", "u*(0)"},
                                                           {"u(pi/2)", "u*(pi/2)"},
                                                           {"conj(u(-x))", "u*(-x)"},
                                                           {"u(2x)", "u*(2x)"},
                                                           {"u( x )", "u*(x)"},
                                                           {"u(x - u*t)", "u*(x - u*t)"},
                                                           {"u_x(0)", "u_x*(0)"},
                                                           {"u_{x}(1)", "u_{x}*(1)"},
                                                           {"u^2(t - 1)", "u^2*(t - 1)"},
                                                           {"|u|(0)", "|u|*(0)"},
                                                           {"conj(u)(-x)", "conj(u)*(-x)"},
                                                           {"h(x - t)", "h*(x - t)"},
                                                           {"h_x(x/2)", "h_x*(x/2)"},
                                                           {"h(u)", "h*(u)"},
                                                           {"h(sin(x))", "h*(sin(x))"},
                                                           {"nu(x)*u", "nu*(x)"},
                                                           {"nu(t)*u", "nu*(t)"},
                                                           {"nu(u)*u_x", "nu*(u)"}}) {
    check_warned_of({fmt::format("'u_t = {}'", term), with_names}, "the product '" + product + "'");
  }
  check_warned_of({"['u_t = (D(u)*u_x)_x', 'D = 0.1*(1 + u^2)']"}, "'D*(u)'");
  check_warned_of({"['u_t + f(u)_x = 0', 'f = u^2/2']"}, "'f*(u)'");
  check_warned_of({"['u_t = V(|u|^2)*u', 'V = 1/(1 + |u|^2)']"}, "'V*(|u|^2)'");
  check_warned_of({"['u_t = (D(1 - u)*u_x)_x', 'D = 0.1*u^2']"}, "'D*(1 - u)'");
  check_refused_with({"['u_t = D*u_xx', 'D(u) = 1 + u^2']"}, "leave out the argument");
  check_warned_of({"'u_t = u(y)'", "initial = 1", 2}, "'u*(y)'");
  for (const char* entry : {"exact = 'h(x - t)'", "output = {a = 'h(x - t)'}",
                            "diagnostics = {a = 'mean(h(x - t)*u)'}"}) {
    check_warned_of({"'u_t = u'", with_names + entry}, "'h*(x - t)'");
  }
  for (const char* term :
       {"u(x)", "u(x, t)", "u(x - 1, t)", "u(0,t)", "u_x(t)", "h(x)", "nu(x, t)"}) {
    check_refused_with({fmt::format("'u_t = {}'", term), with_names}, "without arguments");
  }
  check_refused_with({"['u_t = v(x, t)', 'v_t = u']"}, "without arguments");
}

TEST_CASE("a true product gets no warning") {
  for (const char* term :
       {"u(1 - u)",        "u(1 - u)(u - nu)", "u(u^2)_x",      "u(u_x)",
        "u(1 + cos(x))",   "u(1 + i)",         "2(x + 1)u",     "nu(u_xx + u)",
        "nu(u_xx)",        "h(u - u^3)",       "h(1 + sin(x))", "sin(eta(x - zero*t))",
        "(1 - u)(1 - nu)", "eta(zero)",        "u*(t - 1)",     "u |x|",
        "sin(x)(x - 1)",   "u(eta - 1)",       "u(1 + nu)",     "h(nu + eta)"}) {
    INFO(term);
    CHECK(Written{fmt::format("'u_t = {}'", term), with_names}.warnings().empty());
  }
  CHECK(Written{"['u_t = r*(1 - u)', 'r = u^2']"}.warnings().empty());
}

TEST_CASE("derivatives are read as they are printed") {
  for (const auto& [printed, plain] : std::vector<TextPair>{
           {"∂u/∂t = ∂²u/∂x² + ∂^2u/∂y^2", "u_t = u_xx + u_yy"},
           {"∂ₜu + u∂ₓu + ∂ₓ³u = ∂ᵧu", "u_t + u*u_x + u_xxx = u_y"},
           {"∂_t u = ∂_x^2 u + ∂_{yy}u - ∂_x(u^2)/2", "u_t = u_xx + u_yy - (u^2)_x/2"},
           {"∂t u = ∂²ₓu + ∂_{yy}^2 u", "u_t = u_xx + u_yy"},
           {"∂/∂t u = ∂/∂x (h ∂u/∂x) + ∂²/∂y² u", "u_t = (h*u_x)_x + u_yy"},
           {"u_t = ∂³u/∂x²∂y + ∂(u²)/∂x + ∂u/∂x ∂u/∂y", "u_t = u_xxy + (u^2)_x + u_x*u_y"},
           {"u_t = ∂ₓu ∂ᵧu + |∂ₓu|² + ∂ₓ∂ᵧ²u + ∂ₓh*u", "u_t = u_x*u_y + |u_x|^2 + u_xyy + h_x*u"},
           {"u_t = Δu", "u_t = laplacian(u)"},
           {"u_t = ∆u + ∇²u + ∇^2 u + Δ(u) + 2Δ u", "u_t = 6*laplacian(u)"},
           {"u_t = nuΔu + iΔu + Δh", "u_t = (nu + i)*laplacian(u) + laplacian(h)"},
           {"u_t = -Δ²u - ∇⁴u - ΔΔu + Δ(u^3)", "u_t = laplacian(u^3 - 3*laplacian(u))"},
           {"u_t - Δu_t = Δsin(u)", "u_t - laplacian(u_t) = laplacian(sin(u))"}}) {
    check_same_meaning({"'" + printed + "'", with_names, 2}, "'" + plain + "'");
  }
  check_same_meaning({"['∂w/∂t = ∂ψ/∂x', 'Δψ = w']", with_names, 2},
                     "['w_t = ψ_x', 'laplacian(ψ) = w']");
  check_same_meaning({"'∂²u/∂t² = Δu'", "initial = {u = 1, u_t = 0}"}, "'u_tt = u_xx'");
}

TEST_CASE("a name with a delta that the user has given a meaning keeps it") {
  CHECK(Written{"'u_t = Δ u + Δ(u_x)'", "initial = 1\nparameters = {'Δ' = 2}"}.lines() ==
        Written{"'u_t = 2*u + 2*u_x'"}.lines());
  CHECK(Written{"'u_t = Δu*u + aΔu*u_x'", "initial = 1\nparameters = {'Δu' = 2, 'aΔu' = 3}"}
            .lines() == Written{"'u_t = 2*u + 3*u_x'"}.lines());
  CHECK(model_of(Written{"'Δn_t = Δn_xx'"}.text()).layout().fields[0].name == "Δn");
  CHECK(contains(Written{"['u_t = Δu', 'Δu = -u']"}.lines(), "defines Δu"));
  CHECK(contains(Written{"['u_t = Δ u', 'Δ = -u^2']"}.lines(), "which defines Δ"));
}

TEST_CASE("another notation is refused with our spelling") {
  for (const auto& [equation, advice] :
       std::vector<TextPair>{{"u_t = laplace(u)", "laplacian(u)"},
                             {"u_t = nabla^2*u", "laplacian(u)"},
                             {"u_t = (1 + Δ)^2 u", "laplacian(u)"},
                             {"u_t = (1 + ∇²)²u", "multiply out"},
                             {"u_t = ∇·(h∇u)", "by their components"},
                             {"u_t = |∇u|²", "by their components"},
                             {"u_t = u/Δt", "unknown name 'Δt'"},
                             {"u_t = Δx*u", "unknown name 'Δx'"},
                             {"u_t = ∂ₓu²", "ambiguous"},
                             {"u_t = Δu^3", "ambiguous"},
                             {"u_t = ∂ₓh u", "ambiguous"},
                             {"u_t = ∂u", "∂u/∂t"},
                             {"u_t = ∂²u/∂x", "does not match"},
                             {"u_t = ∂u/∂x²", "does not match"},
                             {"u_t = ∂_x^99999999999 u", "limit of 32"},
                             {"iu_t + u_xx = 0", "'i*u_t'"},
                             {"ipsi_t + psi_xx + |psi|^2 psi = 0", "'i*psi_t'"},
                             {"u_tt + etau_t = u_xx", "'eta*u_t'"},
                             {"i_t = i_xx", "i is a reserved name"},
                             {"x_t = -x", "x is a reserved name"},
                             {"w_t + [psi, w] = 0", "psi_x*w_y - psi_y*w_x"},
                             {"w_t + {psi,w} = 0", "psi_x*w_y - psi_y*w_x"},
                             {"w_t + nu[psi, w + h] = 0", "a_x*b_y - a_y*b_x"},
                             {"w_t + J(psi, w) = 0", "psi_x*w_y - psi_y*w_x"},
                             {"u_t = D[u, x]", "a derivative is written u_x"},
                             {"u_t = [u, u_x]", "a_x*b_y - a_y*b_x"},
                             {"u_t = np.sin(x)", "write sin(x)"},
                             {"u_t = (0,5*u)", "decimals take a point"},
                             {"i*u_z + u_tt + |u|^2*u = 0", "rename z to t and t to x"},
                             {"dt(u) = u_xx", "written u_t"},
                             {"u_t = dx(u)", "written u_x"},
                             {"u_t = u_XX", "'u_xx'"},
                             {"psi_T = psi_xx", "'psi_t'"},
                             {"uₜ = u_xx", "written u_t"},
                             {"u_t = uₓₓ", "u_xx"},
                             {"u_t = u^*", "conj(u)"},
                             {"u_t = u^{*}u^2", "conj(u)"},
                             {"u_t = (u*)^2", "conj(u)"},
                             {"u_t == u_xx", "a single '='"}}) {
    check_refused_with({"'" + equation + "'", with_names}, advice);
  }
  check_refused_with({"['s_t = -s*i', 'i_t = s*i - i']"}, "i is a reserved name");
  check_refused_with({"['u_t = x', 'x = u^2']"}, "reserved");
  check_refused_with({"['u_t = e', 'e = u^2']"}, "e is a field only if");
  check_refused_with({"'u_t = u'", "initial = 'math.sin(x)'"}, "write sin(x)");
  check_refused_with({"'u_t = u'", "initial = 'noise(2)'\nseed = 1e18"}, "from 0 to 2^53");
  check_refused_with({"['u_t = v', 'dt(v) = u']"}, "written u_t");
  check_refused_with({"['iE_t + E_xx = n*E', 'n_xx = |E|^2']"}, "'i*E_t'");
}

TEST_CASE("a defined field without a periodic solution is warned of") {
  const std::string lifted = "initial = '1 + cos(x)'";
  for (const Written& written : std::vector<Written>{
           {"['u_t = u_xx', 'phi_xx = u']", lifted},
           {"['u_t = u_xx', 'phi_xx = u']", "initial = '1e-20*(0.01 + cos(x))'"},
           {"['u_t = phi', 'phi_x = u^2']"},
           {"['u_t = u_xx', 'phi_xx = i*u']", lifted},
           {"['u_t = u_xx', 'phi_xx + 9*phi = u']", "initial = 'cos(3*x)'"},
           {"['i*u_t + u_xx = phi*u', 'phi_xx = |u|^2']"},
           {"['u_t = phi_y', 'laplacian(phi) = u^2']", "initial = 'cos(x + y)'", 2},
           {"['u_t = phi_y', 'phi_x = u']", "initial = 'cos(y)'", 2},
           {"['u_t = a', 'a_x + b_x = u', 'a - b = u']", lifted}}) {
    check_warned_of(written, "no periodic solution at the start");
  }
  for (const Written& written : std::vector<Written>{{"['u_t = u_xx + u^2', 'phi_xx = u']"},
                                                     {"['u_t = 1', 'phi_xx = u']", "initial = 0"},
                                                     {"['u_t = u_xx', 'phi_xx = u + t']"}}) {
    check_warned_of(written, "no periodic solution after the start");
  }
  for (const Written& written : std::vector<Written>{
           {"['u_t = u_xx - u*u_x', 'phi_xx = u']"},
           {"['u_t = u_xx', 'phi_xx = u']", "initial = 0"},
           {"['u_t = u_xx', 'phi_xx = u - 1']", lifted},
           {"['u_t = u_xx', 'phi_xx = u - 0.3']", "initial = '0.1 + 0.2*(sin(x)^2 + cos(x)^2)'"},
           {"['u_t = u^2', 'phi_xx = u - mean(u)']", lifted},
           {"['u_t = u_xx', 'phi_xx - phi = u']", lifted},
           {"['i*u_t + u_xx = phi*u', 'phi_xx = |u|^2 - 1.25']", "initial = '1 + exp(i*x)/2'"},
           {"['u_t = phi_y', 'phi_x = u']", "initial = 'cos(x + y)'", 2}}) {
    INFO(written.text());
    CHECK(written.warnings().empty());
  }
}

TEST_CASE("noise in an equation gets a note that it is frozen in time") {
  CHECK(contains(Written{"'u_t = u_xx + noise(4)'"}.notes(), "frozen in time"));
  CHECK(contains(Written{"['u_t = f', 'f = u*noise(4)']"}.notes(), "frozen in time"));
  const std::string named = "initial = 'f'\ncoefficients = {f = 'noise(4)'}";
  CHECK(contains(Written{"'u_t = f_x*u'", named}.notes(), "frozen in time"));
  CHECK(Written{"'u_t = u_xx'", named}.notes().empty());
}

TEST_CASE("a problem file may be copied with the fences of Markdown") {
  const Written written{"'u_t = u_xx'"};
  CHECK(model_of("```toml\n" + written.text() + "```\n").about.lines ==
        model_of(written.text()).about.lines);
  check_refused_with({"'u_t = u_xx' ```"}, "not valid TOML");
}

}  // namespace phistep::test
