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

void Ranks::transpose(double* data, std::size_t block) const {
  ++network_->traffic.transposes;
  network_->traffic.bytes += (size() - 1) * block * sizeof(double);
  network_->transpose(data, block);
}

}  // namespace phistep::detail
