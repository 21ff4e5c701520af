#include <phistep/integrators/methods/families.hpp>
#include <phistep/integrators/methods/quadrature.hpp>

#include <numeric>
#include <utility>

namespace phistep::detail {
namespace {

std::vector<Register> add_slopes(Scheme& scheme, std::size_t count) {
  std::vector<Register> slopes;
  while (slopes.size() < count) slopes.push_back(scheme.add_slope());
  return slopes;
}

std::vector<Term> pair_up(const std::vector<Weight>& weights,
                          const std::vector<Register>& sources) {
  std::vector<Term> terms;
  for (std::size_t j = 0; j < weights.size(); ++j) terms.push_back({weights[j], sources[j]});
  return terms;
}

/// One step of `tableau`. Returns the register left holding N at the start of the step.
Register write_runge_kutta(Scheme& scheme, Program& program, const ExponentialTableau& tableau) {
  ProgramWriter writer(scheme, program);
  const Register stage = scheme.add_value();
  const std::vector<Register> slopes = add_slopes(scheme, tableau.size());
  writer.evaluate(slopes[0], 0, solution);
  for (std::size_t i = 0; i < tableau.size(); ++i) {
    const bool last = i + 1 == tableau.size();
    std::vector<Term> terms = pair_up(tableau[i].weights, slopes);
    terms.push_back({phi_of(0, tableau[i].node), solution});
    writer.sum(last ? solution : stage, terms);
    if (!last) writer.evaluate(slopes[i + 1], tableau[i].node, stage);
  }
  return slopes[0];
}

}  // namespace

// With z = hL, N_j = N(t + c_j h, Y_j), Y_0 = y and the tableau's weights a_ij(z):
//
//   Y_i = exp(c_i z) y + h sum_{j < i} a_ij(z) N_j,   and the last row is the new y.
Scheme exponential_runge_kutta(const ExponentialTableau& tableau) {
  Scheme scheme{.exponential = true};
  write_runge_kutta(scheme, scheme.step, tableau);
  return scheme;
}

// With P the polynomial through the last `order` values of N:
//
//   y_{n+1} = exp(z) y_n + h int_0^1 exp((1 - s) z) P(s) ds.
Scheme exponential_adams_bashforth(std::size_t order, const ExponentialTableau& starter) {
  Scheme scheme{.exponential = true};
  std::vector<Register> slopes = add_slopes(scheme, order - 1);  // oldest first
  scheme.carry_all();
  scheme.opening_steps = order - 1;
  slopes.push_back(write_runge_kutta(scheme, scheme.opening, starter));

  Nodes nodes(order);
  std::iota(nodes.begin(), nodes.end(), 1 - static_cast<long double>(order));
  std::vector<Term> terms = pair_up(integral_weights(nodes, 0, 1), slopes);
  terms.push_back({phi_of(0), solution});
  ProgramWriter step(scheme, scheme.step);
  step.evaluate(slopes.back(), 0, solution);
  step.sum(solution, terms);

  for (Program* program : {&scheme.opening, &scheme.step}) {
    ProgramWriter writer(scheme, *program);
    for (std::size_t j = 0; j + 1 < order; ++j) writer.copy(slopes[j], slopes[j + 1]);
  }
  return scheme;
}

// ESDC (Buvoli, SIAM J. Sci. Comput. 42, 2020). On the Lobatto nodes 0 = s_0 < ... < s_p = 1, with
// d_j = s_{j+1} - s_j, Y_0 = y and N_j = N(t + s_j h, Y_j), sweep k + 1 corrects sweep k:
//
//   Y_{j+1}^{k+1} = exp(d_j z) Y_j^{k+1} + h d_j phi_1(d_j z) (N_j^{k+1} - N_j^k)
//                   + h int_{s_j}^{s_{j+1}} exp((s_{j+1} - s) z) P^k(s) ds,
//
// where P^k interpolates the N_j^k. The first sweep has N^k = 0, and so is exponential Euler. The
// new y is Y_p of the last sweep.
Scheme exponential_deferred_correction(std::size_t nodes, std::size_t sweeps) {
  Scheme scheme{.exponential = true};
  ProgramWriter writer(scheme, scheme.step);
  const Nodes times = lobatto_nodes(nodes);
  const Register stage = scheme.add_value();
  std::vector<Register> current = add_slopes(scheme, nodes);
  std::vector<Register> previous = add_slopes(scheme, nodes - 1);
  previous.insert(previous.begin(), current[0]);  // N at the start of the step never changes

  writer.evaluate(current[0], 0, solution);
  for (std::size_t sweep = 0; sweep <= sweeps; ++sweep) {
    for (std::size_t j = 0; j + 1 < nodes; ++j) {
      const auto length = static_cast<double>(times[j + 1] - times[j]);
      const Weight euler = length * phi_of(1, length);
      std::vector<Term> terms;
      if (sweep > 0) terms = pair_up(integral_weights(times, times[j], times[j + 1]), previous);
      if (sweep > 0 && j > 0) terms[j].weight = terms[j].weight - euler;
      if (sweep == 0 || j > 0) terms.push_back({euler, current[j]});
      terms.push_back({phi_of(0, length), j == 0 ? solution : stage});

      const bool last = sweep == sweeps && j + 2 == nodes;
      writer.sum(last ? solution : stage, terms);
      if (!last) writer.evaluate(current[j + 1], static_cast<double>(times[j + 1]), stage);
    }
    std::swap(current, previous);
  }
  return scheme;
}

// EPBM (Buvoli, SIAM J. Sci. Comput. 43, 2021). It carries a block of values: y at time t, and Y_j
// at t + s_j h, the s_j being the Legendre nodes of (0, 2 / alpha). With P the polynomial through
// the N(t + s_j h, Y_j), every new value comes from the one formula
//
//   Y(s) = exp(s z) y + h int_0^s exp((s - r) z) P(r) dr.
//
// A step extrapolates: y <- Y(1) and Y_j <- Y(1 + s_j). A correction stays in place: Y_j <- Y(s_j).
Scheme exponential_polynomial_block(std::size_t nodes, std::size_t corrections, double alpha) {
  Scheme scheme{.exponential = true};
  Nodes times = legendre_nodes(nodes - 1);
  for (long double& time : times) time *= 2.0L / alpha;
  std::vector<Register> inner;
  while (inner.size() < times.size()) inner.push_back(scheme.add_value());
  scheme.carry_all();
  std::vector<Register> sources = add_slopes(scheme, times.size());
  sources.push_back(solution);

  // Moves the block that starts at t + from h ahead by `advance` steps.
  const auto write_map = [&](Program& program, int from, int advance) {
    ProgramWriter writer(scheme, program);
    std::vector<Register> targets;
    std::vector<std::vector<Weight>> rows;
    const auto add_row = [&](Register target, long double time) {
      targets.push_back(target);
      rows.push_back(integral_weights(times, 0, time));
      rows.back().push_back(phi_of(0, static_cast<double>(time)));
    };
    for (std::size_t j = 0; j < times.size(); ++j) {
      writer.evaluate(sources[j], static_cast<double>(from + times[j]), inner[j]);
      add_row(inner[j], advance + times[j]);
    }
    if (advance != 0) add_row(solution, advance);
    writer.sums(targets, std::move(rows), sources);
  };

  // Each correction of the constant guess gains an order.
  for (const Register value : inner) ProgramWriter(scheme, scheme.start).copy(value, solution);
  for (std::size_t i = 0; i <= nodes; ++i) write_map(scheme.start, 0, 0);
  write_map(scheme.step, 0, 1);
  for (std::size_t i = 0; i < corrections; ++i) write_map(scheme.step, 1, 0);
  return scheme;
}

// With the implicit tableau a_ij, whose diagonal is gamma, and the explicit one b_ij:
//
//   (1 - gamma z) Y_i = y + sum_{j < i} (a_ij z Y_j + h b_ij N_j).
Scheme additive_runge_kutta(const AdditiveTableau& tableau) {
  Scheme scheme;
  ProgramWriter writer(scheme, scheme.step);
  const std::size_t stages = tableau.nonlinear.size();
  const double diagonal = tableau.linear[0].size() > 1 ? tableau.linear[0][1] : 0;
  const Weight one = rational(0, diagonal);
  const Weight solved = one + diagonal * rational(1, diagonal);  // 1 / (1 - diagonal z)
  const Register stage = scheme.add_value();
  std::vector<Register> sources = add_slopes(scheme, stages);
  sources.push_back(solution);

  // Each stage as weights of the slopes and y alone, which takes half the terms of the tableau.
  std::vector<std::vector<Weight>> rows(1, std::vector<Weight>(stages + 1));
  rows[0].back() = one;
  writer.evaluate(sources[0], 0, solution);
  for (std::size_t i = 0; i < stages; ++i) {
    const std::vector<double>& nonlinear = tableau.nonlinear[i];
    const bool last = i + 1 == stages;
    std::vector<Weight> row(stages + 1);
    if (last && diagonal != 0) {
      // The output differs from the last stage only in how it weighs N.
      row = rows.back();
      for (std::size_t j = 0; j <= i; ++j) {
        row[j] = row[j] + (nonlinear[j] - (j < i ? tableau.nonlinear[i - 1][j] : 0)) * one;
      }
    } else {
      row.back() = solved;
      for (std::size_t j = 0; j <= i; ++j) {
        row[j] = row[j] + nonlinear[j] * solved;
        for (std::size_t k = 0; k <= stages; ++k) {
          row[k] = row[k] + tableau.linear[i][j] * next_power(rows[j][k]);
        }
      }
    }
    writer.sum(last ? solution : stage, pair_up(row, sources));
    rows.push_back(std::move(row));
    const double node = std::accumulate(nonlinear.begin(), nonlinear.end(), 0.0);
    if (!last) writer.evaluate(sources[i + 1], node, stage);
  }
  return scheme;
}

}  // namespace phistep::detail
