#include <phistep/equations/flows/flow.hpp>
#include <phistep/support/thread_team.hpp>
#include <phistep/tests/problems/models.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/allocations.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>

#include <fmt/format.h>

#include <cmath>

namespace phistep::test {
namespace {

std::string flow_of(const detail::Model& model) {
  return std::string(name_of(flow_kind(model.dynamics.components())));
}

std::string flow_with(const std::string& term) {
  return flow_of(model_of(Typed{"u_t = i*u_xx + " + term, "2 + exp(i*x)"}.text()));
}

std::string flow_of_pair(const std::string& equations) {
  return flow_of(model_of("equation = " + equations + R"toml(
initial = {p = 'cos(x)', q = 'sin(x)'}
domain = [0, '2*pi']
points = 32
time = [0, 1])toml"));
}

/// The values of the only field after one flow from the initial value.
Vector after_flow(const detail::Model& model, double t, double duration) {
  const Vector y = model.initial();
  Vector out(y.size(), NAN);
  model.system().make_flow(6)(t, duration, y, out);
  return detail::FieldTransform(model.layout()).values(out, 0);
}

}  // namespace

TEST_CASE("the flow is exact only where N just turns the phases") {
  for (const char* term :
       {"0", "i*|u|^2*u", "i*u*conj(u)*u", "-2i*abs(u)^2*u", "u^2*conj(u)/i",
        "i*(real(u)^2 + imag(u)^2)*u", "i*u/(1 + re(u)^2 + im(u)^2)", "i*(|u|^2 - |u|^4/2)*u",
        "i*u^3*conj(u)^2 + i*|u|^3*u", "i*cos(x)*u", "cos(x)*(i*|u|^2*u - i*sin(x)*u)",
        "i*(1 - |u|^2)*u", "i*|u|^2*u/(1 + |u|^2)", "i*log(1 + u*conj(u))*u", "i*|u^2|*u",
        "i*hilbert(exp(cos(x)))*u"}) {
    INFO(term);
    CHECK(flow_with(term) == "exact");
  }
  for (const char* term :
       {"|u|^2*u", "(1 + i)*|u|^2*u", "i*u^3", "i*|u|^2", "i*|u|^2*conj(u)", "i*re(u)^2*u",
        "i*(re(u)^2 + 2*im(u)^2)*u", "i*|u + 1|^2*u", "i*cos(t)*|u|^2*u", "i*exp(i*x)*u",
        "i*|u|^2*u + cos(x)", "i*|exp(u)|*u", "i*|u^i|*u", "i*|u|^i*u"}) {
    INFO(term);
    CHECK(flow_with(term) == "pointwise");
  }
  for (const char* term : {"i*|u_x|^2*u", "(|u|^2*u)_x", "i*mean(|u|^2)*u", "cos(x)*u_x"}) {
    INFO(term);
    CHECK(flow_with(term) == "substeps");
  }
  CHECK(flow_of(detail::load_model("manakov")) == "exact");
  CHECK(flow_of(detail::load_model("sine-gordon")) == "pointwise");
  CHECK(flow_of_pair("['p_t = i*q + i*|q|^2*p', 'q_t = i*p']") == "exact");
  CHECK(flow_of_pair("['p_t = i*|p|^2*q', 'q_t = i*|q|^2*p']") == "pointwise");
  CHECK(flow_of_pair("['p_t = i*|p + q|^2*p', 'q_t = i*q_xx']") == "pointwise");
  CHECK(flow_of_pair("['p_t = i*|q|^2*p', 'q_t = i*q_xx - |p|^2*q']") == "pointwise");
}

TEST_CASE("the exact flow is right to rounding for any phase") {
  // The phases are exact products, so all the error is that of the sines and the transforms.
  const detail::Model model = model_of(
      Typed{"u_t = i*x*u", "1", "[-8, 8]", GENERATE("128", "4"), "[0, 1]", "dealias = 'none'"}
          .text());
  for (const double duration : {0x1p-30, 0.75, -37.0, 4097.0, 131071.0, 262147.0, 0x1p60}) {
    INFO(duration);
    Vector expected;
    for (const double x : model.grid().coordinates(0)) {
      expected.emplace_back(std::cos(duration * x), std::sin(duration * x));
    }
    CHECK(max_difference(after_flow(model, 3, duration), expected) < 2e-15);
  }
}

TEST_CASE("flows are right on every kind of grid, on any threads, and allocate no more than N") {
  const std::string box = "[[0, '2*pi'], [0, '2*pi'], [0, '2*pi']]";
  const std::pair<std::string, const char*> grids[] = {
      {"[0, '2*pi']", "4096"}, {"[0, '2*pi']", "77"}, {plane, "[128, 150]"},
      {plane, "[70, 33]"},     {box, "[64, 12, 10]"}, {box, "[70, 5, 7]"}};
  // Each N with its flow from t = 1 to 1.01.
  const std::pair<const char*, const char*> flows[] = {
      {"i*(|u|^2 + sin(x))*u", "cos(x)*exp(0.01i*(cos(x)^2 + sin(x)))"},
      {"2i*t*|u|^2*u", "cos(x)*exp(0.0201i*cos(x)^2)"},
      {"2*t*sin(x)*u^2", "cos(x)/(1 - 0.0201*sin(x)*cos(x))"}};
  for (const auto& [domain, points] : grids) {
    for (const auto& [term, result] : flows) {
      INFO(term << " on " << points << " points");
      const std::string equation = std::string("u_t = ") + term;
      const detail::Model model = model_of(Typed{equation, "cos(x)", domain, points}.text());
      const Vector alone = after_flow(model, 1, 0.01);
      const detail::Model after = model_of(Typed{equation, result, domain, points}.text());
      CHECK(max_difference(alone, after.initial_values()[0]) < 1e-13);

      const detail::ThreadTeam team(2);
      CHECK(max_difference(after_flow(model, 1, 0.01), alone) == 0);
      const detail::SplitSystem system = model.system();
      const Flow flow = system.make_flow(2);
      const Vector y = model.initial();
      Vector out(y.size());
      const std::size_t before = allocation_count();
      flow(1, 0.01, y, out);
      const std::size_t between = allocation_count();
      system.nonlinear(1, y, out);
      // N allocates only inside FFTW, which takes buffers for real lines of odd length.
      const std::size_t in_fftw = allocation_count() - between;
      CHECK(between - before == in_fftw);
    }
  }
}

TEST_CASE("splittings keep their order with each kind of flow, forward and backward") {
  const std::pair<const char*, const char*> problems[] = {
      {"exact",
       R"toml(equation = 'u_t = i*u_xx/4 + i*(|u|^2 - (2 + cos(x))^2 + cos(x)/(8 + 4*cos(x)))*u'
exact = '2 + cos(x)')toml"},
      {"pointwise", R"toml(equation = 'u_t = u_x + cos(t)*(u^2 - sin(x + 2*t)^2) + cos(x + 2*t)'
exact = 'sin(x + 2*t)')toml"},
      {"pointwise", R"toml(equation = 'u_tt = u_xx - u^3 + sin(x + 2*t)^3 - 3*sin(x + 2*t)'
exact = 'sin(x + 2*t)')toml"},
      {"pointwise",
       R"toml(equation = ['E_t = i*E_xx/4 + i*(n - cos(x + 2*t))*E', 'n_t = n_x + |E|^2 - 1 - sin(x + 2*t)']
exact = {E = 'exp(i*(x - t/4))', n = 'cos(x + 2*t)'})toml"},
      {"substeps", R"toml(equation = 'u_t = u_x + t*(u*u_x - sin(2*x + 4*t)/2)/4 + cos(x + 2*t)'
exact = 'sin(x + 2*t)')toml"}};
  const std::tuple<const char*, int, std::size_t> splittings[] = {
      {"strang", 2, 32}, {"yoshida4", 4, 32}, {"blanes-moan4", 4, 16}, {"blanes-moan6", 6, 6}};
  for (const auto& [kind, text] : problems) {
    for (const char* time : {"[0.5, 1.5]", "[1.5, 0.5]"}) {
      const detail::Model model =
          model_of(fmt::format("domain = [0, '2*pi']\npoints = 64\ntime = {}\n{}", time, text));
      CHECK(flow_of(model) == kind);
      for (const auto& [method, order, steps] : splittings) {
        const double coarse = error_at_end(model, {.method = method, .steps = steps});
        const double fine = error_at_end(model, {.method = method, .steps = 2 * steps});
        INFO(text << "\nover " << time << " with " << method << ": " << coarse << ", " << fine);
        CHECK(std::log2(coarse / fine) > order - 0.5);
      }
    }
  }
}

TEST_CASE("splittings have the errors that a separate NumPy program finds") {
  Vector reference;
  for (const Row& row : golden_rows("zds_t40.csv")) {
    reference.emplace_back(row.number("u_re"), row.number("u_im"));
  }
  // It dealiases after each flow. A step of these methods has 1, 6 and 10 flows.
  const std::tuple<const char*, std::size_t, double> on_zds[] = {
      {"strang", 600, 1.29e-4},       {"strang", 1200, 3.21e-5},
      {"strang", 4800, 2.00e-6},      {"blanes-moan4", 100, 3.23e-4},
      {"blanes-moan4", 200, 1.67e-6}, {"blanes-moan4", 400, 9.35e-8},
      {"blanes-moan4", 800, 5.80e-9}, {"blanes-moan6", 200, 1.06e-6},
      {"blanes-moan6", 400, 1.73e-8}, {"blanes-moan6", 240, 3.3e-4}};
  const detail::Model zds = detail::load_model("zds");
  for (const auto& [method, steps, expected] : on_zds) {
    const double error =
        worst_error(fields_at_end(zds, {.method = method, .steps = steps}), {reference});
    INFO(method << " with " << steps << " steps: " << error);
    CHECK(std::abs(error / expected - 1) < 0.02);
  }
  const double on_nls =
      error_at_end(detail::load_model("nls"), {.method = "blanes-moan4", .steps = 200});
  CHECK(std::abs(on_nls - 7e-8) < 0.5e-8);
}

}  // namespace phistep::test
