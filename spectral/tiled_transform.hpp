#pragma once

#include <phistep/spectral/grid.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/simd/instruction_set.hpp>

#include <cstddef>
#include <memory>

namespace phistep::detail::spectral {

/// Takes fields to the grid and results back, tile by tile, so that the last passes towards the
/// grid, the pointwise work and the first passes back all find a tile in the cache. The points of a
/// tile are in no useful order, which pointwise work does not mind. Complex values are packs of
/// tile_instructions(). The calls come in this order, and give the same bits on any number of
/// threads:
///
///     begin() each input
///     for each tile, on any member of the team:
///         to_grid() each input
///         fill and to_modes() each output
///     end() each output
///
/// After prepare_threads() nothing allocates. On a shared grid, begin() and end() are collective.
class TiledTransform {
 public:
  virtual ~TiledTransform() = default;

  std::size_t tiles() const { return tiles_; }
  /// A multiple of the lanes.
  std::size_t tile_points() const { return tile_points_; }
  /// The points that this rank's tiles cover. Unless it is alone, they need not be its planes.
  virtual std::size_t points() const { return tiles_ * tile_points_; }
  /// Move values from the ranks that have them on the grid to those whose tiles cover them, and
  /// back.
  virtual Vector from_planes(Vector values) const { return values; }
  virtual std::vector<double> to_planes(std::vector<double> values) const { return values; }
  /// Writes the index among those of each point of a tile. The last tile may be padded with indices
  /// beyond them.
  virtual void points_of(std::size_t tile, std::size_t* points) const = 0;

  /// Makes work arrays for a team of this size.
  virtual void prepare_threads(unsigned /*threads*/) {}
  virtual void begin(std::size_t input, const Multiplication& by, const Complex* modes) = 0;
  /// The values last until the member's next tile.
  virtual const double* to_grid(std::size_t input, std::size_t tile, unsigned member) = 0;
  /// Where to_modes() expects the values.
  virtual double* output_values(std::size_t output, std::size_t tile, unsigned member) = 0;
  virtual void to_modes(std::size_t output, std::size_t tile, unsigned member) = 0;
  virtual void end(std::size_t output, const Multiplication& by, Complex* modes) = 0;

 protected:
  std::size_t tiles_ = 0;
  std::size_t tile_points_ = 0;
};

/// The most fields that go each way at once.
struct Traffic {
  std::size_t inputs;
  std::size_t outputs;
};

/// FFTW does the work unless has_own_butterflies().
std::unique_ptr<TiledTransform> make_tiled_transform(const Grid& grid, Traffic traffic);
bool has_own_butterflies(const Grid& grid);
InstructionSet tile_instructions(const Grid& grid);
/// What one holds, on one thread.
double tiled_transform_bytes(const Grid& grid, Traffic traffic);

}  // namespace phistep::detail::spectral
