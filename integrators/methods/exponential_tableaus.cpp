#include <phistep/integrators/methods/catalogue.hpp>
#include <phistep/integrators/methods/families.hpp>

#include <fmt/format.h>

namespace phistep::detail {
namespace {

ExponentialTableau exponential_euler() {
  return {{1, {phi_of(1)}}};
}

ExponentialTableau cox_matthews2() {
  return {{1, {phi_of(1)}},  //
          {1, {phi_of(1) - phi_of(2), phi_of(2)}}};
}

ExponentialTableau exponential_heun3() {
  const double c2 = 1.0 / 3;
  const double c3 = 2.0 / 3;
  return {{c2, {c2 * phi_of(1, c2)}},
          {c3, {c3 * phi_of(1, c3) - 2 * c3 * phi_of(2, c3), 2 * c3 * phi_of(2, c3)}},
          {1, {phi_of(1) - 1.5 * phi_of(2), {}, 1.5 * phi_of(2)}}};
}

/// The weights that integrate the parabola through N at the start, middle and end of the step.
struct Simpson {
  Weight start = phi_of(1) - 3 * phi_of(2) + 4 * phi_of(3);
  Weight middle = 4 * phi_of(2) - 8 * phi_of(3);
  Weight end = 4 * phi_of(3) - phi_of(2);
};

ExponentialTableau krogstad4() {
  const Simpson b;
  return {{0.5, {0.5 * phi_of(1, 0.5)}},
          {0.5, {0.5 * phi_of(1, 0.5) - phi_of(2, 0.5), phi_of(2, 0.5)}},
          {1, {phi_of(1) - 2 * phi_of(2), {}, 2 * phi_of(2)}},
          {1, {b.start, 0.5 * b.middle, 0.5 * b.middle, b.end}}};
}

ExponentialTableau cox_matthews4() {
  const Simpson b;
  return {{0.5, {0.5 * phi_of(1, 0.5)}},
          {0.5, {{}, 0.5 * phi_of(1, 0.5)}},
          {1, {phi_of(1) - phi_of(1, 0.5), {}, phi_of(1, 0.5)}},
          {1, {b.start, 0.5 * b.middle, 0.5 * b.middle, b.end}}};
}

ExponentialTableau hochbruck_ostermann4() {
  const Simpson b;
  const Weight a52 = 0.5 * phi_of(2, 0.5) - phi_of(3) + 0.25 * phi_of(2) - 0.5 * phi_of(3, 0.5);
  const Weight a54 = 0.25 * phi_of(2, 0.5) - a52;
  return {{0.5, {0.5 * phi_of(1, 0.5)}},
          {0.5, {0.5 * phi_of(1, 0.5) - phi_of(2, 0.5), phi_of(2, 0.5)}},
          {1, {phi_of(1) - 2 * phi_of(2), phi_of(2), phi_of(2)}},
          {0.5, {0.5 * phi_of(1, 0.5) - 2 * a52 - a54, a52, a52, a54}},
          {1, {b.start, {}, {}, b.end, b.middle}}};
}

std::function<Scheme()> erk(ExponentialTableau (*tableau)()) {
  return [tableau] { return exponential_runge_kutta(tableau()); };
}

}  // namespace

// A few steps with local errors of O(h^5) leave order 5 intact.
Scheme starting_scheme(int order) {
  if (order <= 5) return exponential_runge_kutta(krogstad4());
  return exponential_deferred_correction((order + 3) / 2, order - 1);
}

std::vector<MethodEntry> exponential_tableau_methods() {
  const std::string cox_matthews = "Cox and Matthews, J. Comput. Phys. 176 (2002)";
  const std::string hochbruck_ostermann = "Hochbruck and Ostermann, SIAM J. Numer. Anal. 43 (2005)";
  std::vector<MethodEntry> entries{
      {"erk4", 4, "exponential Runge-Kutta, ETDRK4-B", "Krogstad, J. Comput. Phys. 203 (2005)",
       erk(krogstad4)},
      {"erk3", 3, "exponential Heun method", hochbruck_ostermann, erk(exponential_heun3)},
      {"erk2", 2, "exponential Runge-Kutta, ETD2RK", cox_matthews, erk(cox_matthews2)},
      {"erk1", 1, "exponential Euler", cox_matthews, erk(exponential_euler)},
      {"etdrk4", 4, "exponential Runge-Kutta, ETD4RK", cox_matthews, erk(cox_matthews4)},
      {"hochost4", 4, "exponential Runge-Kutta, five stages, stiff order 4", hochbruck_ostermann,
       erk(hochbruck_ostermann4)},
      {"lawson4", 4, "integrating factor RK4", "Lawson, SIAM J. Numer. Anal. 4 (1967)",
       [] { return lawson(classical_runge_kutta()); }},
  };
  for (int order = 2; order <= 4; ++order) {
    entries.push_back({"eab" + std::to_string(order), order,
                       "exponential Adams-Bashforth, started by erk4", cox_matthews,
                       [order] { return exponential_adams(order, 0); }});
  }
  return entries;
}

std::vector<MethodEntry> high_order_tableau_methods() {
  const std::string luan = "Luan, BIT Numer. Math. 61 (2021)";
  const std::string lawson_on = "Lawson, SIAM J. Numer. Anal. 4 (1967), on ";
  std::vector<MethodEntry> entries{
      {"exprk4s6", 4, "exponential Runge-Kutta, six stages in groups, stiff order 4", luan,
       [] {
         return exponential_stage_groups({{0.5}, {0.5, 1.0 / 3}, {5.0 / 6, 1.0 / 3}});
       }},
      {"exprk5s10", 5, "exponential Runge-Kutta, ten stages in groups, stiff order 5", luan,
       [] {
         return exponential_stage_groups(
             {{0.5}, {0.5, 1.0 / 3}, {0.5, 1.0 / 3, 0.25}, {0.3, 0.75, 1}});
       }},
      {"lawson54", 5, "integrating factor on the Dormand-Prince pair 5(4)",
       lawson_on + "Dormand and Prince, J. Comput. Appl. Math. 6 (1980)",
       [] { return lawson(dormand_prince54()); }},
      {"lawson87", 8, "integrating factor on the Prince-Dormand pair 8(7)",
       lawson_on + "Prince and Dormand, J. Comput. Appl. Math. 7 (1981)",
       [] { return lawson(prince_dormand87()); }}};
  for (const int order : {5, 6}) {
    entries.push_back({"eab" + std::to_string(order), order, "exponential Adams-Bashforth",
                       "Norsett, Lecture Notes in Math. 109 (1969)",
                       [order] { return exponential_adams(order, 0); }});
  }
  // The digits of a name are the order, the evaluations in a step, and the steps.
  for (const int corrections : {1, 2}) {
    for (int order = 4; order <= 7; ++order) {
      entries.push_back(
          {fmt::format("{}{}{}{}", corrections == 1 ? "pec" : "pecec", order, corrections + 1,
                       order - 1),
           order,
           std::string("exponential Adams, corrected ") + (corrections == 1 ? "once" : "twice"),
           "Montanelli and Bootland, Math. Comput. Simul. 178 (2020)",
           [=] { return exponential_adams(order - 1, corrections); }});
    }
  }
  return entries;
}

}  // namespace phistep::detail
