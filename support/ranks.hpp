#pragma once

#include <phistep/support/error.hpp>

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace phistep::detail {

/// What connects the processes that share one solve. studies/parallel/ has the one that uses MPI.
class Network {
 public:
  static constexpr int nobody = -1;

  virtual ~Network() = default;

  /// `all` gets the bytes of each rank in turn. They are equally many.
  virtual void all_gather(std::span<const std::byte> own, std::span<std::byte> all) = 0;
  virtual void broadcast(std::span<std::byte> bytes, int root) = 0;
  /// Sends and receives at once. Either partner may be `nobody`.
  virtual void pass(std::span<const std::byte> out, int to, std::span<std::byte> in, int from) = 0;
  /// `data` has a block of doubles for each rank. Block r changes places with rank r's block for
  /// this one.
  virtual void transpose(double* data, std::size_t block) = 0;

  int rank = 0;
  int size = 1;
  /// How many ranks share this machine's memory.
  unsigned on_this_machine = 1;

  struct Traffic {
    std::size_t transposes = 0;
    /// What those have sent from this rank to the others.
    std::size_t bytes = 0;
    /// Gatherings and broadcasts, mostly of one number.
    std::size_t reductions = 0;
  } traffic;
};

/// The processes that share one solve; by default, this one alone. Every member that passes data
/// is collective: all ranks must call it, in the same order, on the thread that started the
/// network. Reductions run in the order of the ranks, so all get the same bits and take the same
/// decisions.
class Ranks {
 public:
  Ranks() = default;
  /// `network` must outlive all copies.
  explicit Ranks(Network& network) : network_(network.size > 1 ? &network : nullptr) {}

  bool is_alone() const { return network_ == nullptr; }
  int rank() const { return is_alone() ? 0 : network_->rank; }
  int size() const { return is_alone() ? 1 : network_->size; }
  unsigned on_this_machine() const { return is_alone() ? 1 : network_->on_this_machine; }
  /// The leader alone opens outputs and checkpoints. It also holds the mean of each field.
  bool is_leader() const { return rank() == 0; }
  Network::Traffic traffic() const { return is_alone() ? Network::Traffic{} : network_->traffic; }

  /// The items of each rank in turn. All have equally many.
  template <class T>
  std::vector<T> gather(std::span<const T> own) const {
    static_assert(std::is_trivially_copyable_v<T>);
    if (is_alone()) return {own.begin(), own.end()};
    std::vector<T> all(own.size() * size());
    ++network_->traffic.reductions;
    network_->all_gather(std::as_bytes(own), std::as_writable_bytes(std::span(all)));
    return all;
  }
  /// The same for lists of any lengths.
  template <class T>
  std::vector<T> concatenate(std::vector<T> own) const {
    const std::vector<std::size_t> counts = each(own.size());
    own.resize(std::ranges::max(counts));
    const std::vector<T> padded = gather<T>(own);
    std::vector<T> all;
    for (std::size_t r = 0; r < counts.size(); ++r) {
      const auto part = std::span(padded).subspan(r * own.size(), counts[r]);
      all.insert(all.end(), part.begin(), part.end());
    }
    return all;
  }
  template <class T>
  std::vector<T> each(const T& own) const {
    return gather(std::span(&own, 1));
  }

  template <class T, class Combine>
  T reduce(T own, const Combine& combine) const {
    if (is_alone()) return own;
    const std::vector<T> all = each(own);
    T result = all[0];
    for (const T& other : std::span(all).subspan(1)) result = combine(result, other);
    return result;
  }
  template <class T>
  T sum(T own) const {
    return reduce(own, [](T a, T b) { return a + b; });
  }
  template <class T>
  T max(T own) const {
    return reduce(own, [](T a, T b) { return std::max(a, b); });
  }
  template <class T>
  T min(T own) const {
    return reduce(own, [](T a, T b) { return std::min(a, b); });
  }
  bool any(bool own) const { return max(own ? 1 : 0) == 1; }
  bool all(bool own) const { return !any(!own); }
  /// Replaces each entry by its maximum over the ranks.
  void max_each(std::span<double> own) const;

  template <class T>
  void broadcast(std::span<T> items, int root = 0) const {
    if (is_alone()) return;
    ++network_->traffic.reductions;
    network_->broadcast(std::as_writable_bytes(items), root);
  }
  template <class T>
  T from_leader(T own) const {
    broadcast(std::span(&own, 1));
    return own;
  }
  /// The text of the lowest rank whose text is not empty, if there is one.
  std::string first_nonempty(std::string own) const;

  /// If `body` throws InputError or std::runtime_error on some ranks, all throw the first. It must
  /// not be collective.
  template <class Body>
  void together(const Body& body) const {
    if (is_alone()) return body();
    std::string message;
    bool is_input = false;
    try {
      body();
    } catch (const InputError& error) {
      message = error.what();
      is_input = true;
    } catch (const std::runtime_error& error) {
      message = error.what();
    }
    throw_first(message, is_input);
  }
  /// The same for what the leader alone does.
  template <class Body>
  void on_leader(const Body& body) const {
    together([&] {
      if (is_leader()) body();
    });
  }

  /// These concern only the partners, and need a network.
  template <class T>
  void send(std::span<const T> items, int to) const {
    network_->pass(std::as_bytes(items), to, {}, Network::nobody);
  }
  template <class T>
  void receive(std::span<T> items, int from) const {
    network_->pass({}, Network::nobody, std::as_writable_bytes(items), from);
  }
  template <class T>
  void pass(std::span<const T> out, int to, std::span<T> in, int from) const {
    network_->pass(std::as_bytes(out), to, std::as_writable_bytes(in), from);
  }

  /// As in Network. It needs one.
  void transpose(double* data, std::size_t block) const;

 private:
  void throw_first(const std::string& own, bool is_input) const;

  Network* network_ = nullptr;
};

}  // namespace phistep::detail
