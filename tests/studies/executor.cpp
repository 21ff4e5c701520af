#include <phistep/studies/parallel/executor.hpp>
#include <phistep/tests/support/catch.hpp>

#include <stdexcept>

namespace phistep::studies {

TEST_CASE("results keep the order of the tasks on any number of threads") {
  std::vector<Task> tasks;
  std::vector<Payload> expected;
  for (std::size_t i = 0; i < 50; ++i) {
    expected.emplace_back(i, 0.5);
    tasks.push_back({static_cast<double>(i % 7), [i] { return Payload(i, 0.5); }});
  }
  std::vector<Payload> heard(tasks.size(), Payload{-1});
  const auto results =
      run_with_progress(*make_thread_executor(GENERATE(1U, 2U, 8U)), tasks,
                        [&](std::size_t index, const Payload& result) { heard[index] = result; });
  CHECK(results == expected);
  CHECK(heard == expected);
}

TEST_CASE("the longest task starts first") {
  const auto nothing = [] { return Payload{}; };
  const std::vector<Task> tasks{{1, nothing}, {3, nothing}, {2, nothing}, {3, nothing}};
  std::vector<std::size_t> order;
  make_thread_executor(1)->run(tasks,
                               [&](std::size_t index, const Payload&) { order.push_back(index); });
  CHECK(order == std::vector<std::size_t>{1, 3, 2, 0});
}

TEST_CASE("a task that fails ends the work with its error") {
  bool went_on = false;
  const std::vector<Task> tasks{{2, []() -> Payload { throw std::runtime_error("no luck"); }},
                                {1, [&] {
                                   went_on = true;
                                   return Payload{};
                                 }}};
  const auto on_threads = [&](unsigned threads) {
    return test::message_of<std::runtime_error>(
        [&] { run_with_progress(*make_thread_executor(threads), tasks); });
  };
  CHECK(on_threads(1) == "no luck");
  CHECK(!went_on);
  CHECK(on_threads(2) == "no luck");
}

}  // namespace phistep::studies
