#include <phistep/studies/files/shared_fields.hpp>

#include <algorithm>
#include <array>

namespace phistep::studies {
namespace {

constexpr std::size_t numbers_at_once = std::size_t{1} << 16U;

template <class T>
void read_exactly(const detail::File& file, std::uint64_t offset, std::span<T> into) {
  const std::string bytes = file.read(offset, into.size_bytes());
  if (bytes.size() < into.size_bytes()) throw std::out_of_range("a stored field is cut short");
  bytes.copy(reinterpret_cast<char*>(into.data()), bytes.size());
}

/// Calls `visit(Stretch)` for pieces that cover 0 to `count`.
template <class Visit>
void in_small_pieces(std::size_t count, const Visit& visit) {
  for (std::size_t first = 0; first < count; first += numbers_at_once) {
    visit(detail::Stretch{first, std::min(numbers_at_once, count - first)});
  }
}

}  // namespace

void put_shared(Encoder& encoder, std::span<const Complex> own, const detail::Share& share) {
  if (share.ranks.is_alone()) return void(encoder.put(own));
  const std::size_t whole = share.ranks.sum(own.size());
  encoder.put(std::uint64_t{whole});
  for (std::size_t array = 0; array < whole / share.total; ++array) {
    const std::span<const Complex> part = own.subspan(array * share.own.count, share.own.count);
    const std::array columns{
        std::span(reinterpret_cast<const double*>(part.data()), 2 * part.size())};
    stream_to_leader(share.ranks, columns, part.size(),
                     [&](detail::Stretch, detail::Columns piece) {
                       encoder.put_bytes(detail::bytes_of(piece[0]));
                     });
  }
}

SharedDecoder::SharedDecoder(const detail::File& file, detail::Stretch bytes,
                             const detail::Ranks& ranks)
    : Decoder(
          [&file, ranks](std::uint64_t offset, std::span<char> into) {
            if (ranks.is_leader()) read_exactly(file, offset, into);
            ranks.broadcast(into);
          },
          bytes.first, bytes.end()),
      file_(file) {}

Vector SharedDecoder::get_shared(const detail::Share& share) {
  const detail::Ranks& ranks = share.ranks;
  const std::uint64_t whole = count();
  std::uint64_t offset = skip(whole, sizeof(Complex));
  if (!ranks.is_alone() && whole % share.total != 0) {
    throw std::out_of_range("a stored solution has another size");
  }
  const std::size_t arrays = ranks.is_alone() ? 1 : whole / share.total;
  const std::size_t held = ranks.is_alone() ? whole : share.own.count;
  const std::vector<std::size_t> counts = ranks.each(held);
  const auto read_next = [&](std::span<Complex> into) {
    read_exactly(file_, offset, into);
    offset += into.size_bytes();
  };
  Vector own(arrays * held);
  Vector passing;
  for (std::size_t array = 0; array < arrays; ++array) {
    in_small_pieces(held, [&](detail::Stretch piece) {
      const auto into = std::span(own).subspan(array * held + piece.first, piece.count);
      ranks.is_leader() ? read_next(into) : ranks.receive(into, 0);
    });
    for (int rank = 1; ranks.is_leader() && rank < ranks.size(); ++rank) {
      in_small_pieces(counts[rank], [&](detail::Stretch piece) {
        passing.resize(piece.count);
        read_next(passing);
        ranks.send<Complex>(passing, rank);
      });
    }
  }
  return own;
}

}  // namespace phistep::studies
