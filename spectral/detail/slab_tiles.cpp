#include <phistep/spectral/detail/butterflies.hpp>
#include <phistep/spectral/detail/mode_lines.hpp>
#include <phistep/spectral/detail/moves.hpp>
#include <phistep/spectral/detail/tilings.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>

namespace phistep::detail::spectral {
namespace {

/// Two or three axes. Each kept mode of the last axis has a slab: its values along the other axes,
/// as packs in the shape (pack along x, y). A tile is a column of packs through all slabs,
/// transformed along the last axis; of a real field, two neighbouring columns. So only the
/// transforms along x move numbers between lanes, and dealiased lines are never transformed.
///
/// Ranks each take a block of the slabs and a block of the tiles. A slab is written in pieces, in
/// the shape (rank of the tiles, slab, piece), and one exchange turns that into (slab, piece).
class SlabTiles final : public TiledTransform {
 public:
  SlabTiles(const Grid& grid, Traffic traffic, InstructionSet set)
      : grid_(grid),
        moves_(moves_for(set)),
        lanes_(lanes_of(set)),
        real_(grid.kind() == FieldKind::real),
        inputs_(traffic.inputs),
        lines_(grid),
        x_(grid.axis_modes(0)),
        y_(grid.axes().size() == 3 ? grid.axes()[1].points : 1, grid.dealias(), FieldKind::complex),
        last_(grid.last_modes()),
        along_x_(x_.points, Lanes::along, set),
        along_y_(y_.points, Lanes::across, set),
        along_last_(last_.points, Lanes::across, set),
        scale_((real_ ? 0.5 : 1) / static_cast<double>(grid.point_share().total)),
        line_stride_(2 * odd_cache_lines(x_.points)),
        column_stride_(2 * odd_cache_lines(last_.points * lanes_)),
        tile_width_(real_ ? 2 * lanes_ : lanes_),
        // A tile's outputs take the place of its inputs, which have all been gathered by then.
        slabs_(std::max(traffic.inputs, traffic.outputs)) {
    tile_points_ = tile_width_ * last_.points;
    const std::size_t all_tiles = grid.point_share().total / tile_points_;
    first_tile_ = own_block(all_tiles, grid.ranks()).first;
    tiles_ = own_block(all_tiles, grid.ranks()).count;
    piece_size_ = 2 * tile_width_ * block_size(all_tiles, grid.ranks());
    slab_stride_ = 2 * odd_cache_lines(piece_size_ / 2);
    rank_stride_ = block_size(last_.count(), grid.ranks()) * slab_stride_;
    for (AlignedVector<double>& slabs : slabs_) slabs.resize(grid.ranks().size() * rank_stride_);
  }

  Vector from_planes(Vector values) const override {
    if (is_shared()) return fetch(grid_.ranks(), values, tile_lines());
    return values;
  }

  std::vector<double> to_planes(std::vector<double> values) const override {
    if (!is_shared()) return values;
    std::vector<double> own(grid_.points());
    deliver(grid_.ranks(), values, tile_lines(), own);
    return own;
  }

  void points_of(std::size_t tile, std::size_t* points) const override {
    for (std::size_t i = 0; i < tile_width_; ++i) {
      const std::size_t place = tile * tile_width_ + i;
      points[i] = (is_shared() ? place : line_at(place)) * last_.points;
    }
    for (std::size_t row = 1; row < last_.points; ++row) {
      const std::size_t along = along_last_.point_at(row);
      for (std::size_t i = 0; i < tile_width_; ++i) {
        points[row * tile_width_ + i] = points[i] + along;
      }
    }
  }

  void prepare_threads(unsigned threads) override {
    while (members_.size() < threads) {
      members_.push_back({AlignedVector<double>(y_.count() * line_stride_),
                          AlignedVector<double>((inputs_ + 1) * column_stride_),
                          AlignedVector<double>(is_shared() ? 2 * lanes_ * y_.points : 0)});
    }
  }

  void begin(std::size_t input, const Multiplication& by, const Complex* modes) override {
    lines_.fill_in(by, modes);
    for_slabs(input, [&](std::size_t k, double* slab, double* plane, WorkArrays& work) {
      for (std::size_t j = 0; j < y_.count(); ++j) {
        const auto line = lines_.line(k * y_.count() + j, by, modes);
        moves_.spread(x_, line.by, line.modes, plane + j * line_stride_);
        along_x_.to_grid(plane + j * line_stride_);
      }
      if (is_shared() && y_.points == 1) put_pieces(slab, 0, {plane, 2 * x_.points});
      for (std::size_t x = 0; y_.points > 1 && x < x_.points; x += lanes_) {
        double* const column = is_shared() ? work.column.data() : slab + 2 * x * y_.points;
        moves_.gather(y_, plane + 2 * x, line_stride_, column);
        along_y_.to_grid(column);
        if (is_shared()) put_pieces(slab, 2 * x * y_.points, work.column);
      }
    });
    if (is_shared()) grid_.ranks().transpose(slabs_[input].data(), rank_stride_);
  }

  const double* to_grid(std::size_t input, std::size_t tile, unsigned member) override {
    double* const column = &members_[member].columns[input * column_stride_];
    (real_ ? moves_.gather_real : moves_.gather)(last_, rows_of(input, tile), slab_stride_, column);
    along_last_.to_grid(column);
    return column;
  }

  double* output_values(std::size_t /*output*/, std::size_t /*tile*/, unsigned member) override {
    return &members_[member].columns[inputs_ * column_stride_];
  }

  void to_modes(std::size_t output, std::size_t tile, unsigned member) override {
    double* const column = output_values(output, tile, member);
    along_last_.to_modes(column);
    (real_ ? moves_.scatter_real : moves_.scatter)(last_, column, rows_of(output, tile),
                                                   slab_stride_);
  }

  void end(std::size_t output, const Multiplication& by, Complex* modes) override {
    const Multiplication scaled = by.scaled(scale_);
    if (is_shared()) grid_.ranks().transpose(slabs_[output].data(), rank_stride_);
    for_slabs(output, [&](std::size_t k, double* slab, double* plane, WorkArrays& work) {
      if (is_shared() && y_.points == 1) get_pieces(slab, 0, {plane, 2 * x_.points});
      for (std::size_t x = 0; y_.points > 1 && x < x_.points; x += lanes_) {
        double* const column = is_shared() ? work.column.data() : slab + 2 * x * y_.points;
        if (is_shared()) get_pieces(slab, 2 * x * y_.points, work.column);
        along_y_.to_modes(column);
        moves_.scatter(y_, column, plane + 2 * x, line_stride_);
      }
      for (std::size_t j = 0; j < y_.count(); ++j) {
        const auto line = lines_.line(k * y_.count() + j, scaled, modes);
        along_x_.to_modes(plane + j * line_stride_);
        moves_.collect(x_, plane + j * line_stride_, line.by, line.modes);
      }
    });
    lines_.keep_half(scaled, modes);
  }

 private:
  struct WorkArrays {
    /// The lines of one slab, between the transforms along x and along y.
    AlignedVector<double> plane;
    /// A tile of each input, and of one output.
    AlignedVector<double> columns;
    /// With ranks, one column of packs along y, on its way to or from the pieces.
    AlignedVector<double> column;
  };

  bool is_shared() const { return !grid_.ranks().is_alone(); }

  /// The number, in the grid's order, of the line along the last axis at this place of a slab.
  std::size_t line_at(std::size_t place) const {
    const std::size_t pack = place / lanes_;
    const std::size_t x = along_x_.point_at(pack / y_.points * lanes_ + place % lanes_);
    return x * y_.points + along_y_.point_at(pack % y_.points);
  }

  /// Where the lines of this rank's tiles are among the values of all ranks.
  std::vector<Stretch> tile_lines() const {
    std::vector<Stretch> lines(tiles_ * tile_width_);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      lines[i] = {line_at(first_tile_ * tile_width_ + i) * last_.points, last_.points};
    }
    return lines;
  }

  /// Calls `copy(part of values, where it is in the pieces)` for the doubles from `first` on of a
  /// slab.
  template <class Copy>
  void for_pieces(double* slab, std::size_t first, std::span<double> values,
                  const Copy& copy) const {
    std::size_t rank = first / piece_size_;
    for (std::size_t offset = first % piece_size_; !values.empty(); offset = 0, ++rank) {
      const std::size_t count = std::min(values.size(), piece_size_ - offset);
      copy(values.first(count), slab + rank * rank_stride_ + offset);
      values = values.subspan(count);
    }
  }
  void put_pieces(double* slab, std::size_t first, std::span<double> values) const {
    for_pieces(slab, first, values,
               [](std::span<double> part, double* piece) { std::ranges::copy(part, piece); });
  }
  void get_pieces(double* slab, std::size_t first, std::span<double> values) const {
    for_pieces(slab, first, values, [](std::span<double> part, const double* piece) {
      std::copy_n(piece, part.size(), part.begin());
    });
  }

  double* rows_of(std::size_t field, std::size_t tile) {
    return &slabs_[field][2 * tile * tile_width_];
  }

  /// Calls `body(k, the slab or its first piece, where its lines are, work arrays)` for each own
  /// slab.
  template <class Body>
  void for_slabs(std::size_t field, const Body& body) {
    share_out(grid_.slabs().count, sharing_grain / (x_.points * y_.points) + 1,
              [&](std::size_t first, std::size_t end, unsigned member) {
                for (std::size_t k = first; k < end; ++k) {
                  double* const slab = &slabs_[field][k * slab_stride_];
                  WorkArrays& work = members_[member];
                  body(k, slab, y_.points == 1 && !is_shared() ? slab : work.plane.data(), work);
                }
              });
  }

  Grid grid_;
  const Moves& moves_;
  std::size_t lanes_;
  bool real_;
  std::size_t inputs_;
  ModeLines lines_;
  AxisModes x_;
  /// The axis between the first and the last; a single point if there is none.
  AxisModes y_;
  AxisModes last_;
  Butterflies along_x_;
  Butterflies along_y_;
  Butterflies along_last_;
  double scale_;
  /// In doubles, padded against cache conflicts.
  std::size_t line_stride_;
  std::size_t slab_stride_ = 0;
  std::size_t column_stride_;
  /// The lines along the last axis in a tile.
  std::size_t tile_width_;
  std::size_t first_tile_ = 0;
  /// In doubles: what one rank's tiles cover of a slab, and what one rank sends to another.
  std::size_t piece_size_ = 0;
  std::size_t rank_stride_ = 0;
  std::vector<AlignedVector<double>> slabs_;
  std::vector<WorkArrays> members_;
};

}  // namespace

std::unique_ptr<TiledTransform> make_slab_tiles(const Grid& grid, Traffic traffic,
                                                InstructionSet set) {
  return std::make_unique<SlabTiles>(grid, traffic, set);
}

}  // namespace phistep::detail::spectral
