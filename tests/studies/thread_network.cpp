#include <phistep/tests/studies/thread_network.hpp>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <map>
#include <mutex>
#include <stdexcept>

namespace phistep::test {
namespace {

class Mailboxes {
 public:
  void put(std::span<const std::byte> bytes, int from, int to) {
    if (bytes.empty()) return;
    const std::lock_guard lock(mutex_);
    letters_[{from, to}].emplace_back(bytes.begin(), bytes.end());
    arrived_.notify_all();
  }

  void take(std::span<std::byte> bytes, int from, int to) {
    if (bytes.empty()) return;
    std::unique_lock lock(mutex_);
    auto& letters = letters_[{from, to}];
    if (!arrived_.wait_for(lock, std::chrono::seconds(60), [&] { return !letters.empty(); }) ||
        letters.front().size() != bytes.size()) {
      throw std::logic_error("the ranks have not made the same calls");
    }
    std::ranges::copy(letters.front(), bytes.begin());
    letters.pop_front();
  }

 private:
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::map<std::pair<int, int>, std::deque<std::vector<std::byte>>> letters_;
};

class ThreadNetwork final : public detail::Network {
 public:
  ThreadNetwork(Mailboxes& mail, int own_rank, int ranks) : mail_(mail) {
    rank = own_rank;
    size = ranks;
    on_this_machine = ranks;
  }

  void all_gather(std::span<const std::byte> own, std::span<std::byte> all) override {
    for (int r = 0; r < size; ++r) mail_.put(own, rank, r);
    for (int r = 0; r < size; ++r) mail_.take(all.subspan(r * own.size(), own.size()), r, rank);
  }
  void broadcast(std::span<std::byte> bytes, int root) override {
    for (int r = 0; rank == root && r < size; ++r) mail_.put(bytes, rank, r);
    mail_.take(bytes, root, rank);
  }
  void pass(std::span<const std::byte> out, int to, std::span<std::byte> in, int from) override {
    mail_.put(out, rank, to);
    mail_.take(in, from, rank);
  }
  void transpose(double* data, std::size_t block) override {
    const auto part = [&](int r) {
      return std::as_writable_bytes(std::span(data + r * block, block));
    };
    for (int r = 0; r < size; ++r) mail_.put(part(r), rank, r);
    for (int r = 0; r < size; ++r) mail_.take(part(r), r, rank);
  }

 private:
  Mailboxes& mail_;
};

}  // namespace

void on_ranks(int count, const std::function<void(const detail::Ranks&)>& body) {
  Mailboxes mail;
  std::vector<std::future<void>> ranks(count);
  for (int rank = 0; rank < count; ++rank) {
    ranks[rank] = std::async(std::launch::async, [&, rank] {
      ThreadNetwork network(mail, rank, count);
      body(detail::Ranks(network));
    });
  }
  for (std::future<void>& rank : ranks) rank.get();
}

}  // namespace phistep::test
