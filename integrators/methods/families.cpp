#include <phistep/integrators/methods/families.hpp>
#include <phistep/integrators/methods/quadrature.hpp>
#include <phistep/integrators/methods/step_graph.hpp>

#include <algorithm>
#include <functional>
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

/// exp(node z) y + h sum_j weights[j] slopes[j].
Register add_stage(StepGraph& graph, double node, const std::vector<Weight>& weights,
                   const std::vector<Register>& slopes) {
  std::vector<Term> terms = pair_up(weights, slopes);
  terms.push_back({phi_of(0, node), solution});
  return graph.sum(std::move(terms));
}

}  // namespace

// With z = hL, N_j = N(t + c_j h, Y_j), Y_0 = y and the tableau's weights a_ij(z):
//
//   Y_i = exp(c_i z) y + h sum_{j < i} a_ij(z) N_j,   and the last row is the new y.
Scheme exponential_runge_kutta(const ExponentialTableau& tableau,
                               const std::vector<Weight>& embedded) {
  StepGraph graph;
  Register stage = solution;
  std::vector<Register> slopes{graph.evaluate(0, stage)};
  for (const auto& [node, weights] : tableau) {
    stage = add_stage(graph, node, weights, slopes);
    slopes.push_back(graph.evaluate(node, stage));
  }
  std::optional<Register> error;
  if (!embedded.empty()) {
    std::vector<Weight> differences = tableau.back().weights;
    differences.resize(embedded.size());
    std::ranges::transform(differences, embedded, differences.begin(), std::minus());
    error = graph.sum(pair_up(differences, slopes));
  }
  Scheme scheme = graph.to_scheme(stage, error);
  scheme.exponential = true;
  return scheme;
}

// a_ij(z) = a_ij exp((c_i - c_j) z).
Scheme lawson(const ButcherTableau& tableau) {
  const auto weights = [&](const std::vector<double>& row, double node) {
    std::vector<Weight> all;
    for (std::size_t j = 0; j < row.size(); ++j) {
      all.push_back(row[j] * phi_of(0, node - tableau.node(j)));
    }
    return all;
  };
  ExponentialTableau rows;
  for (std::size_t i = 0; i < tableau.rows.size(); ++i) {
    rows.push_back({tableau.node(i + 1), weights(tableau.rows[i], tableau.node(i + 1))});
  }
  Scheme scheme = exponential_runge_kutta(rows, weights(tableau.embedded, 1));
  scheme.estimate_order = tableau.embedded.empty() ? 0 : tableau.order - 1;
  return scheme;
}

Scheme exponential_stage_groups(const std::vector<std::vector<double>>& groups) {
  StepGraph graph;
  Nodes nodes{0};
  std::vector<Register> slopes{graph.evaluate(0, solution)};
  const auto value_at = [&](double node) {
    return add_stage(graph, node, integral_weights(nodes, 0, node), slopes);
  };
  for (const std::vector<double>& group : groups) {
    std::vector<Register> next{slopes[0]};
    for (const double node : group) next.push_back(graph.evaluate(node, value_at(node)));
    slopes = std::move(next);
    nodes.resize(1);
    nodes.insert(nodes.end(), group.begin(), group.end());
  }
  Scheme scheme = graph.to_scheme(value_at(1));
  scheme.exponential = true;
  return scheme;
}

// With P the polynomial through the last values of N:
//
//   y_{n+1} = exp(z) y_n + h int_0^1 exp((1 - s) z) P(s) ds.
//
// In a correction, P also passes through N at the latest y_{n+1}.
Scheme exponential_adams(std::size_t values, std::size_t corrections) {
  StepGraph graph;
  Nodes nodes;
  std::vector<Register> slopes;
  for (std::size_t lag = values; lag-- > 0;) {
    nodes.push_back(-static_cast<long double>(lag));
    slopes.push_back(graph.past({lag, true}));
  }
  Register result = add_stage(graph, 1, integral_weights(nodes, 0, 1), slopes);
  nodes.push_back(1);
  slopes.emplace_back();
  for (std::size_t done = 0; done < corrections; ++done) {
    slopes.back() = graph.evaluate(1, result);
    result = add_stage(graph, 1, integral_weights(nodes, 0, 1), slopes);
  }
  Scheme scheme = graph.to_scheme(result);
  scheme.exponential = true;
  add_opening(scheme, starting_scheme(static_cast<int>(values) + (corrections > 0 ? 1 : 0)));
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
  const Weight one = constant_weight(1);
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
          row[k] = row[k] + tableau.linear[i][j] * (rational(1, diagonal) * rows[j][k]);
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
