#include <phistep/integrators/blocks.hpp>
#include <phistep/integrators/internal/scheme_stepper.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/allocations.hpp>
#include <phistep/tests/support/catch.hpp>

#include <random>

namespace phistep::test {
namespace {

void zero_forcing(double /*t*/, std::span<const Complex> /*y*/, std::span<Complex> out) {
  std::fill(out.begin(), out.end(), 0);
}

/// u_tt = u_xx as (u, u_t), for k = 0, 1, 2, ... The block of k = 0 is a Jordan block.
BlockOperator wave_blocks(std::size_t modes) {
  BlockOperator blocks(2, modes);
  for (std::size_t k = 0; k < modes; ++k) {
    blocks(k, 0, 1) = 1;
    blocks(k, 1, 0) = -static_cast<double>(k * k);
  }
  return blocks;
}

Matrix as_dense(const BlockOperator& a) {
  Matrix dense(a.size());
  for (std::size_t block = 0; block < a.blocks(); ++block) {
    for (std::size_t row = 0; row < a.width(); ++row) {
      for (std::size_t column = 0; column < a.width(); ++column) {
        dense(row * a.blocks() + block, column * a.blocks() + block) = a(block, row, column);
      }
    }
  }
  return dense;
}

/// Mostly oscillatory, with field 1 coupled to no other.
BlockOperator random_blocks(std::size_t width, std::size_t count) {
  std::mt19937 random(static_cast<unsigned>(width));
  const auto entry = [&] { return static_cast<double>(random()) * 0x1p-31 - 1; };
  BlockOperator blocks(width, count);
  for (std::size_t block = 0; block < count; ++block) {
    for (std::size_t row = 0; row < width; ++row) {
      for (std::size_t column = 0; column < width; ++column) {
        if (row != column && (row == 1 || column == 1)) continue;
        blocks(block, row, column) = Complex(entry(), entry() + (row == column ? 8 * entry() : 0));
      }
    }
  }
  return blocks;
}

void mix_neighbours(double t, std::span<const Complex> y, std::span<Complex> out) {
  for (std::size_t i = 0; i < y.size(); ++i) {
    out[i] = Complex(0, 0.3) * y[i] * y[(i + 1) % y.size()] + std::cos(t);
  }
}

}  // namespace

TEST_CASE("the wave equation in blocks is exact at any step") {
  constexpr std::size_t modes = 203;
  const std::size_t steps = GENERATE(1, 7);
  const double end = GENERATE(1e-3, 50.0);
  for (const Method& method : methods()) {
    if (!method.exponential) continue;
    CAPTURE(method.name, steps, end);
    const Result result = solve_blocks({wave_blocks(modes), zero_forcing}, Vector(2 * modes, 1.0),
                                       {.method = method.name, .end = end, .steps = steps});
    CHECK(std::abs(result.state[0] - (1 + end)) < 1e-13);
    CHECK(std::abs(result.state[modes] - 1.0) < 1e-15);
    double worst = 0;
    for (std::size_t index = 1; index < modes; ++index) {
      const auto k = static_cast<double>(index);
      const double u = std::cos(k * end) + std::sin(k * end) / k;
      const double u_t = std::cos(k * end) - k * std::sin(k * end);
      // The phase k t is itself known only to rounding.
      worst = std::max({worst, std::abs(result.state[index] - u) / (1 + k * end),
                        std::abs(result.state[modes + index] - u_t) / k / (1 + k * end)});
    }
    // A splitting rounds in each of its steps under L.
    const std::size_t stages = is_splitting(*method.scheme) ? method.evaluations_per_step : 1;
    CHECK(worst < 2e-15 * static_cast<double>(stages));
  }
}

TEST_CASE("blocks agree with the same L given densely", "[slow]") {
  const std::size_t width = GENERATE(3, 4, 5, 7);
  const BlockOperator blocks = random_blocks(width, 5);
  const Vector initial(blocks.size(), Complex(0.3, 0.1));
  for (const Method& method : methods()) {
    for (const char* stabilizer : {"none", "spectral:pi/16", "shift:0.5"}) {
      CAPTURE(width, method.name, stabilizer);
      const Options options{
          .method = method.name, .stabilize = stabilizer, .end = 0.5, .steps = 20};
      CHECK(max_difference(solve_blocks({blocks, mix_neighbours}, initial, options).state,
                           solve({as_dense(blocks), mix_neighbours}, initial, options).state) <
            1e-11);
    }
  }
  const Options adaptive{.end = 0.5, .tolerance = 1e-10, .check = true};
  const Result result = solve_blocks({blocks, mix_neighbours}, initial, adaptive);
  CHECK(result.error_estimate.value() < 1e-8);
  CHECK(max_difference(result.state,
                       solve({as_dense(blocks), mix_neighbours}, initial, adaptive).state) < 1e-8);
}

TEST_CASE("the phi functions of a defective block hold their derivatives") {
  // f([z 1; 0 z]) = [f(z) f'(z); 0 f(z)], and phi_k' = phi_k - k phi_{k+1}.
  const Vector points{0, {0, 1e-9}, -3, {-0.5, 40}, -2000};
  BlockOperator jordan(2, points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    jordan(i, 0, 0) = jordan(i, 1, 1) = points[i];
    jordan(i, 0, 1) = 1;
  }
  const std::vector<BlockOperator> values = block_phi_functions(jordan, 6);
  for (int k = 0; k <= 6; ++k) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      CAPTURE(k, points[i]);
      const Complex value = phi(k, points[i]);
      CHECK(std::abs(values[k](i, 0, 0) - value) < 1e-14);
      CHECK(std::abs(values[k](i, 0, 1) - (value - 1.0 * k * phi(k + 1, points[i]))) < 1e-14);
      CHECK(values[k](i, 1, 0) == 0.0);
    }
  }
}

TEST_CASE("diagonal blocks are run as a diagonal L") {
  BlockOperator blocks(2, 3);
  const Vector diagonal{{0, 1}, {0, 40}, -2, {0, -9}, 0, {-1, 300}};
  for (std::size_t i = 0; i < 6; ++i) blocks(i % 3, i / 3, i / 3) = diagonal[i];
  CHECK(detail::to_split_system(BlockSystem{blocks, mix_neighbours}).linear.width() == 1);
  const Options options{.method = "epbm5", .steps = 30};
  CHECK(solve_blocks({blocks, mix_neighbours}, Vector(6, 0.5), options).state ==
        solve({diagonal, mix_neighbours}, Vector(6, 0.5), options).state);
}

TEST_CASE("auto cures ZDS from the eigenvalues of its blocks", "[slow]") {
  // Two copies (p, q) = (u + v, u - v) / 2 of it, where v decays apart: L then couples p and q.
  const Problem zds = load_problem("zds");
  const System plain = make_system(zds);
  const std::size_t modes = plain.size();
  BlockOperator blocks(2, modes);
  Vector initial(2 * modes);
  for (std::size_t k = 0; k < modes; ++k) {
    const Complex own = std::get<Vector>(plain.linear)[k];
    blocks(k, 0, 0) = blocks(k, 1, 1) = (own - 1.0) / 2.0;
    blocks(k, 0, 1) = blocks(k, 1, 0) = (own + 1.0) / 2.0;
    initial[k] = initial[modes + k] = initial_modes(zds)[k] / 2.0;
  }
  const auto u_of = [modes](std::span<const Complex> y) {
    Vector u(modes);
    for (std::size_t k = 0; k < modes; ++k) u[k] = y[k] + y[modes + k];
    return u;
  };
  const auto nonlinear = [&](double t, std::span<const Complex> y, std::span<Complex> out) {
    plain.nonlinear(t, u_of(y), out.first(modes));
    for (std::size_t k = 0; k < modes; ++k) out[modes + k] = out[k] /= 2;
  };
  const Result cured = solve_blocks({blocks, nonlinear}, initial, {.end = 40, .steps = 2000});
  CHECK(cured.stabilize.starts_with("spectral:"));
  CHECK(zds_error(u_of(cured.state)) < 1e-4);
  const Result spoiled =
      solve_blocks({blocks, nonlinear}, initial, {.stabilize = "none", .end = 40, .steps = 2000});
  CHECK(zds_error(u_of(spoiled.state)) > 0.1);
}

TEST_CASE("a step in blocks allocates nothing and is the same on any number of threads") {
  const BlockSystem system{wave_blocks(9001), mix_neighbours};
  const Vector initial(system.linear.size(), 0.01);
  Options options{.stabilize = "spectral:pi/64", .end = 1e-3, .steps = 2};
  const Vector serial = solve_blocks(system, initial, options).state;
  options.threads = 2;
  CHECK(solve_blocks(system, initial, options).state == serial);

  detail::SchemeStepper stepper(find_method("erk4"), detail::to_split_system(system), 1e-3);
  stepper.start(0, initial);
  const std::size_t before = allocation_count();
  stepper.step();
  CHECK(allocation_count() == before);
}

TEST_CASE("blocks that cannot be used are refused") {
  const auto refusal = [](const BlockSystem& system) {
    return message_of<InputError>(
        [&] { solve_blocks(system, Vector(system.linear.size()), {.steps = 1}); });
  };
  CHECK(contains(refusal({random_blocks(40, 2), zero_forcing}), "the limit is 32"));
  CHECK(contains(refusal({wave_blocks(3), zero_forcing, {1, 2}}), "one entry for each block"));
  CHECK(contains(refusal({BlockOperator(2, 0), zero_forcing}), "no unknowns"));
}

TEST_CASE("repartitioning leaves the mean of a wave alone, whatever shares its block") {
  for (const std::size_t wave : {0, 2}) {
    const std::size_t fast = 2 - wave;
    BlockOperator linear(4, 2);
    for (const std::size_t k : {0, 1}) {
      linear(k, wave, wave + 1) = linear(k, fast, fast + 1) = 1;
      linear(k, fast + 1, fast) = -1e6;
    }
    linear(1, wave + 1, wave) = linear(1, wave + 1, fast) = linear(1, fast + 1, wave) = -1;
    Vector start(8);
    start[2 * wave] = start[2 * wave + 2] = 1;
    const Nonlinear none = [](double, std::span<const Complex>, std::span<Complex> out) {
      std::fill(out.begin(), out.end(), 0.0);
    };
    const Result result = solve_blocks({linear, none}, start,
                                       {.stabilize = "spectral:pi/128", .end = 1, .steps = 10});
    // u = 1 + t.
    CHECK(std::abs(result.state[2 * wave] - 2.0) < 1e-12);
  }
}

}  // namespace phistep::test
