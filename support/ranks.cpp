#include <phistep/support/ranks.hpp>

namespace phistep::detail {

void Ranks::max_each(std::span<double> own) const {
  if (is_alone()) return;
  const std::vector<double> all = gather<double>(own);
  for (std::size_t i = 0; i < all.size(); ++i) {
    double& entry = own[i % own.size()];
    entry = i < own.size() ? all[i] : std::max(entry, all[i]);
  }
}

std::string Ranks::first_nonempty(std::string own) const {
  const std::vector<std::size_t> lengths = each(own.size());
  const auto first = std::ranges::find_if(lengths, [](std::size_t length) { return length > 0; });
  if (first == lengths.end()) return {};
  own.resize(*first);
  broadcast(std::span(own), static_cast<int>(first - lengths.begin()));
  return own;
}

void Ranks::throw_first(const std::string& own, bool is_input) const {
  const std::string first = first_nonempty(own);
  if (first.empty()) return;
  if (any(is_input && own == first)) throw InputError(first);
  throw std::runtime_error(first);
}

void Ranks::transpose(double* data, std::size_t block) const {
  ++network_->traffic.transposes;
  network_->traffic.bytes += (size() - 1) * block * sizeof(double);
  network_->transpose(data, block);
}

}  // namespace phistep::detail
