// The oracle is Transform, which is FFTW, and which transform_test.cpp checks against the sums.

#include <phistep/spectral/tiled_transform.hpp>
#include <phistep/spectral/transform.hpp>
#include <phistep/support/thread_team.hpp>
#include <phistep/support/vectors.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/fields.hpp>

#include <random>

namespace phistep::detail::spectral {
namespace {

using Points = std::vector<std::size_t>;

Grid unit_box(const Points& shape, FieldKind kind, Dealias dealias = Dealias::two_thirds) {
  std::vector<Axis> axes;
  for (const std::size_t points : shape) axes.push_back({0, 1, points});
  return {axes, kind, dealias};
}

Vector random_numbers(std::size_t count, unsigned seed) {
  std::mt19937 random(seed);
  const auto draw = [&] { return static_cast<double>(random()) * 0x1p-31 - 1; };
  Vector numbers(count);
  for (Complex& number : numbers) number = {draw(), draw()};
  return numbers;
}

struct Trip {
  /// Of the first input, in the order of the grid.
  Vector values;
  Vector modes;
};

/// Takes `by` times `first`, and `second`, to the grid, and returns `by` times the modes of the
/// latter.
Trip through_tiles(const Grid& grid, const Multiplication& by, const Vector& first,
                   const Vector& second, unsigned threads) {
  const ThreadTeam team(threads);
  const auto tiled = make_tiled_transform(grid, {2, 1});
  tiled->prepare_threads(threads);
  const std::size_t lanes = lanes_of(tile_instructions(grid));
  const std::size_t count = tiled->tile_points();
  const bool real = grid.kind() == FieldKind::real;
  Trip trip{Vector(tiled->tiles() * count), Vector(grid.modes())};
  tiled->begin(0, by, first.data());
  tiled->begin(1, {}, second.data());
  share_out(tiled->tiles(), 1, [&](std::size_t tile, std::size_t end, unsigned member) {
    for (Points points(count); tile < end; ++tile) {
      tiled->points_of(tile, points.data());
      const double* const values = tiled->to_grid(0, tile, member);
      const double* const others = tiled->to_grid(1, tile, member);
      for (std::size_t i = 0; i < count; ++i) {
        const std::size_t re = 2 * i - i % lanes;
        trip.values[points[i]] = real ? values[i] : Complex(values[re], values[re + lanes]);
      }
      std::copy_n(others, real ? count : 2 * count, tiled->output_values(0, tile, member));
      tiled->to_modes(0, tile, member);
    }
  });
  tiled->end(0, by, trip.modes.data());
  trip.values.resize(grid.points());
  return trip;
}

void check_against_fftw(const Grid& grid) {
  CAPTURE(grid.shape(), grid.kind(), grid.dealias(), name_of(tile_instructions(grid)));
  Transform fftw(grid);
  const Vector first = fftw.modes(random_numbers(grid.points(), 1));
  const Vector second = fftw.modes(random_numbers(grid.points(), 2));
  // These are the modes of a real field if they must be.
  const Vector multiplier = fftw.modes(random_numbers(grid.points(), 3));
  const Multiplication by{grid.kind() == FieldKind::real ? -2 : Complex(1, 2), multiplier.data()};
  const auto multiplied = [&](Vector modes) {
    for (std::size_t i = 0; i < modes.size(); ++i) modes[i] *= by.factor * multiplier[i];
    return modes;
  };
  const auto error = [](const Vector& found, const Vector& expected) {
    return test::max_difference(found, expected) / largest_size(expected);
  };
  const Trip trip = through_tiles(grid, by, first, second, 1);
  CHECK(error(trip.values, fftw.field(multiplied(first))) < 3e-15);
  CHECK(error(trip.modes, multiplied(second)) < 3e-15);
  const Trip shared = through_tiles(grid, by, first, second, 3);
  CHECK((shared.values == trip.values && shared.modes == trip.modes));
}

}  // namespace

TEST_CASE("tiles along one axis agree with FFTW") {
  const FieldKind kind = GENERATE(FieldKind::real, FieldKind::complex);
  const Dealias dealias = GENERATE(Dealias::none, Dealias::two_thirds, Dealias::half);
  for (std::size_t points = 1; points <= 40; ++points) {
    check_against_fftw(unit_box({points}, kind, dealias));
  }
  for (const std::size_t points : {48, 64, 80, 96, 128, 192, 256, 320, 384, 448, 512, 640, 768,
                                   1000, 1024, 1031, 2048, 5760, 8192}) {
    check_against_fftw(unit_box({points}, kind, dealias));
  }
}

TEST_CASE("tiles on two and three axes agree with FFTW") {
  const FieldKind kind = GENERATE(FieldKind::real, FieldKind::complex);
  const Dealias dealias = GENERATE(Dealias::none, Dealias::two_thirds);
  for (const Points& shape :
       {Points{64, 1}, Points{64, 2}, Points{16, 15}, Points{128, 16}, Points{64, 48},
        Points{32, 250}, Points{16, 512}, Points{14, 21}, Points{64, 7}, Points{16, 1, 4},
        Points{16, 6, 1}, Points{64, 9, 10}, Points{48, 32, 3}, Points{5, 6, 7}}) {
    check_against_fftw(unit_box(shape, kind, dealias));
  }
}

TEST_CASE("tiles of large grids agree with FFTW", "[slow]") {
  const FieldKind kind = GENERATE(FieldKind::real, FieldKind::complex);
  for (const Points& shape : {Points{1 << 18}, Points{512, 256}, Points{64, 128, 32}}) {
    check_against_fftw(unit_box(shape, kind));
  }
}

TEST_CASE("the usual sizes do without FFTW wherever there are vectors") {
  for (const Points& shape : {Points{128}, Points{384}, Points{96, 50}, Points{32, 32, 32}}) {
    CHECK(has_own_butterflies(unit_box(shape, FieldKind::real)) ==
          (instruction_set() != InstructionSet::scalar));
  }
  CHECK_FALSE(has_own_butterflies(unit_box({448}, FieldKind::complex)));
  CHECK_FALSE(has_own_butterflies(unit_box({64, 14}, FieldKind::complex)));
}

}  // namespace phistep::detail::spectral
