#include <phistep/integrators/methods/catalogue.hpp>
#include <phistep/integrators/methods/families.hpp>

#include <numbers>

namespace phistep::detail {
namespace {

AdditiveTableau classical_rk4() {
  return {classical_runge_kutta().rows, classical_runge_kutta().rows};
}

AdditiveTableau giraldo_ark2() {
  const double gamma = 1 - 1 / std::numbers::sqrt2;
  const double a32 = (3 + 2 * std::numbers::sqrt2) / 6;
  const std::vector<double> b{(1 - gamma) / 2, (1 - gamma) / 2, gamma};
  return {{{2 * gamma}, {1 - a32, a32}, b}, {{gamma, gamma}, b, b}};
}

// Kennedy and Carpenter's coefficients, rounded to double as SUNDIALS ARKODE 6.4 holds them.

AdditiveTableau kennedy_carpenter3() {
  const std::vector<double> b{0.18764102434672383, -0.595297473576955, 0.9717899277217721,
                              0.435866521508459};
  return {{{0.871733043016918},
           {0.5275890119763004, 0.0724109880236996},
           {0.3990960076760701, -0.4375576546135194, 1.0384616469374492},
           b},
          {{0.435866521508459, 0.435866521508459},
           {0.2576482460664272, -0.09351476757488625, 0.435866521508459},
           b,
           b}};
}

AdditiveTableau kennedy_carpenter4() {
  const std::vector<double> b{0.15791629516167136,  0,   0.18675894052400077, 0.6805652953093346,
                              -0.27524053099500667, 0.25};
  return {{{0.5},
           {0.221776, 0.110224},
           {-0.04884659515311858, -0.177720652326401, 0.8465672474795196},
           {-0.15541685842491548, -0.3567050098221991, 1.0587258798684427, 0.30339598837867193},
           {0.20142435067267633, 0.008742057842904185, 0.15993995707168115, 0.4038290605220775,
            0.22606457389066084},
           b},
          {{0.25, 0.25},
           {0.137776, -0.055776, 0.25},
           {0.14463686602698217, -0.22393190761334475, 0.4492950415863626, 0.25},
           {0.09825878328356477, -0.5915442428196704, 0.8101210538282996, 0.283164405707806, 0.25},
           b,
           b}};
}

AdditiveTableau kennedy_carpenter5() {
  const std::vector<double> b{
      -0.09554858675139874, 0,    0, 2.3386928037652464, -0.14043175608247527, -2.070587707956559,
      0.7628752470251866,   0.205};
  return {{{0.41},
           {0.17753520777580992, 0.08239437667257023},
           {0.12262307902976895, 0, 0.07552740766273468},
           {2.2901776494938124, 0, 11.244925765143737, -12.615103414637549},
           {0.4029445178347679, 0, 1.3540123800181454, -1.4857008988406062, -0.031255999012307065},
           {1.4641384430844078, 0, 7.230468679858015, -7.844607122942423, -0.125, -0.125},
           {-1.6748080049977643, 0, -6.389438645559299, 14.692200676518024, 0.0946662343256827,
            -7.21115732765286, 1.4885370673662177},
           b},
          {{0.205, 0.205},
           {0.1025, -0.047570415551619845, 0.205},
           {0.07389944079200692, 0, -0.08074895409950329, 0.205},
           {0.299218118308015, 0, 2.4638206661140414, -2.0480387844220567, 0.205},
           {0.14689238442881303, 0, 0.11740332879881549, -0.221701968002454, -0.007593745225174481,
            0.205},
           {0.17845729560319554, 0, 1.0197467452199207, -0.22154535039396367, -0.03612491620526532,
            -0.5455337742238872, 0.205},
           b,
           b}};
}

std::function<Scheme()> ark(AdditiveTableau (*tableau)()) {
  return [tableau] { return additive_runge_kutta(tableau()); };
}

}  // namespace

std::vector<MethodEntry> additive_tableau_methods() {
  const std::string kennedy_carpenter = "Kennedy and Carpenter, Appl. Numer. Math. 44 (2003)";
  return {
      {"imrk2", 2, "IMEX Runge-Kutta, ARK2",
       "Giraldo, Kelly and Constantinescu, SIAM J. Sci. Comput. 35 (2013)", ark(giraldo_ark2)},
      {"imrk3", 3, "IMEX Runge-Kutta, ARK3(2)4L[2]SA", kennedy_carpenter, ark(kennedy_carpenter3)},
      {"imrk4", 4, "IMEX Runge-Kutta, ARK4(3)6L[2]SA", kennedy_carpenter, ark(kennedy_carpenter4)},
      {"imrk5", 5, "IMEX Runge-Kutta, ARK5(4)8L[2]SA", kennedy_carpenter, ark(kennedy_carpenter5)},
      {"rk4", 4, "classical explicit Runge-Kutta", "Kutta, Z. Math. Phys. 46 (1901)",
       ark(classical_rk4)},
  };
}

}  // namespace phistep::detail
