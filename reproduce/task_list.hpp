#pragma once

#include <phistep/reproduce/datasets.hpp>
#include <phistep/studies/parallel/executor.hpp>

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace phistep::reproduce {

/// The computing that some figures need, with what they share listed once.
class TaskList {
 public:
  /// Puts the results of an item's tasks, joined in order, into the datasets.
  using Store = std::function<void(Datasets& data, studies::Payload result)>;
  /// Work whose tasks depend on one another. Every process calls it, so that it can use the
  /// executor.
  using Sequel = std::function<void(Datasets& data, studies::Executor& executor)>;

  explicit TaskList(Sizes sizes) : sizes_(std::move(sizes)) {}

  const Sizes& sizes() const { return sizes_; }

  /// Of several items with one key only the costliest is kept, so it must give all that the others
  /// do. Results are stored in the order in which their keys were first added.
  void add(const std::string& key, std::vector<studies::Task> tasks, Store store);

  void add_sequel(Sequel sequel) { sequels_.push_back(std::move(sequel)); }

  /// Runs all tasks as one batch, and then the sequels. Only the leader's datasets are filled.
  Datasets compute(studies::Executor& executor) const;

 private:
  struct Item {
    std::vector<studies::Task> tasks;
    Store store;
  };

  Sizes sizes_;
  std::vector<Item> items_;
  std::map<std::string, std::size_t> places_;
  std::vector<Sequel> sequels_;
};

}  // namespace phistep::reproduce
