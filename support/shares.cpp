#include <phistep/support/shares.hpp>

#include <algorithm>
#include <numeric>

namespace phistep::detail {
namespace {

/// Stretches of a shared array, cut where their holder changes.
struct Route {
  /// For each rank: the pieces within what it holds, and where they lie among those asked for.
  std::vector<std::vector<Stretch>> at_holder;
  std::vector<std::vector<Stretch>> at_asker;
  std::size_t length = 0;
};

Route route_to(std::span<const Stretch> stretches, std::size_t held, const Ranks& ranks) {
  const std::vector<std::size_t> counts = ranks.each(held);
  std::vector<std::size_t> ends(counts.size());
  std::partial_sum(counts.begin(), counts.end(), ends.begin());
  Route route;
  route.at_holder.resize(ends.size());
  route.at_asker.resize(ends.size());
  for (const Stretch& stretch : stretches) {
    for (std::size_t first = stretch.first; first < stretch.end();) {
      const std::size_t holder = std::ranges::upper_bound(ends, first) - ends.begin();
      const std::size_t count = std::min(stretch.end(), ends.at(holder)) - first;
      route.at_holder[holder].push_back({first - (ends[holder] - counts[holder]), count});
      route.at_asker[holder].push_back({route.length, count});
      route.length += count;
      first += count;
    }
  }
  return route;
}

template <class T>
std::vector<T> passed_on(const Ranks& ranks, std::vector<T> out, int to, int from) {
  if (to == ranks.rank()) return out;
  const std::size_t sent = out.size();
  std::size_t coming = 0;
  ranks.pass(std::span(&sent, 1), to, std::span(&coming, 1), from);
  std::vector<T> in(coming);
  ranks.pass<T>(out, to, in, from);
  return in;
}

template <class T>
std::vector<T> packed(std::span<const T> all, std::span<const Stretch> pieces) {
  std::vector<T> items;
  items.reserve(std::transform_reduce(pieces.begin(), pieces.end(), std::size_t{0}, std::plus(),
                                      [](Stretch piece) { return piece.count; }));
  for (const Stretch& piece : pieces) {
    const std::span<const T> part = all.subspan(piece.first, piece.count);
    items.insert(items.end(), part.begin(), part.end());
  }
  return items;
}

template <class T>
void unpack(const std::vector<T>& items, std::span<const Stretch> pieces, std::span<T> all) {
  const T* next = items.data();
  for (const Stretch& piece : pieces) {
    std::copy_n(next, piece.count, &all[piece.first]);
    next += piece.count;
  }
}

/// Calls `body(a rank to ask, the rank that asks this one, what that asks for)` once for each rank.
template <class Body>
void for_each_partner(const Ranks& ranks, const Route& route, const Body& body) {
  for (int shift = 0; shift < ranks.size(); ++shift) {
    const int holder = (ranks.rank() + shift) % ranks.size();
    const int asker = (ranks.rank() + ranks.size() - shift) % ranks.size();
    body(holder, asker, passed_on(ranks, route.at_holder[holder], holder, asker));
  }
}

}  // namespace

Stretch own_block(std::size_t total, const Ranks& ranks) {
  const std::size_t size = block_size(total, ranks);
  const std::size_t first = std::min(ranks.rank() * size, total);
  return {first, std::min(size, total - first)};
}

Vector fetch(const Ranks& ranks, std::span<const Complex> own, std::span<const Stretch> wanted) {
  const Route route = route_to(wanted, own.size(), ranks);
  Vector found(route.length);
  for_each_partner(ranks, route, [&](int holder, int asker, const std::vector<Stretch>& asked) {
    unpack<Complex>(passed_on(ranks, packed(own, asked), asker, holder), route.at_asker[holder],
                    found);
  });
  return found;
}

void deliver(const Ranks& ranks, std::span<const double> values, std::span<const Stretch> places,
             std::span<double> own) {
  const Route route = route_to(places, own.size(), ranks);
  for_each_partner(ranks, route, [&](int holder, int asker, const std::vector<Stretch>& asked) {
    unpack(passed_on(ranks, packed(values, route.at_asker[holder]), holder, asker), asked, own);
  });
}

void stream_to_leader(const Ranks& ranks, Columns own, std::size_t rows,
                      const std::function<void(Stretch rows, Columns)>& visit) {
  const std::vector<std::size_t> counts = ranks.each(rows);
  if (ranks.is_leader()) visit({0, rows}, own);
  if (rows == 0 || ranks.is_alone()) return;
  std::size_t row_bytes = 0;
  for (const std::span<const double> array : own) row_bytes += array.size_bytes() / rows;
  const std::size_t at_once = (std::size_t{1} << 20U) / row_bytes + 1;
  if (!ranks.is_leader()) {
    for (std::size_t first = 0; first < rows; first += at_once) {
      for (const std::span<const double> array : own) {
        const std::size_t width = array.size() / rows;
        ranks.send(array.subspan(first * width, std::min(at_once, rows - first) * width), 0);
      }
    }
    return;
  }
  std::vector<std::vector<double>> pieces(own.size());
  Stretch next{0, rows};
  for (int rank = 1; rank < ranks.size(); ++rank) {
    for (std::size_t left = counts[rank]; left > 0; left -= next.count) {
      next = {next.end(), std::min(at_once, left)};
      for (std::size_t i = 0; i < own.size(); ++i) {
        pieces[i].resize(next.count * (own[i].size() / rows));
        ranks.receive<double>(pieces[i], rank);
      }
      visit(next, std::vector<std::span<const double>>(pieces.begin(), pieces.end()));
    }
  }
}

}  // namespace phistep::detail
