#include <phistep/arrays/reading/array_file.hpp>

#include <algorithm>

namespace phistep::detail::file {

Box whole_box(const Shape& shape) {
  Box box;
  for (const std::size_t size : shape) box.push_back({0, size});
  return box;
}

Shape shape_of(const Box& box) {
  Shape shape;
  for (const Stretch& stretch : box) shape.push_back(stretch.count);
  return shape;
}

std::vector<std::size_t> long_indices(const Shape& shape) {
  std::vector<std::size_t> indices;
  for (std::size_t index = 0; index < shape.size(); ++index) {
    if (shape[index] != 1) indices.push_back(index);
  }
  return indices;
}

Shape strides_of(const Shape& shape, bool column_major) {
  const std::span sizes(shape);
  Shape strides;
  for (std::size_t index = 0; index < shape.size(); ++index) {
    strides.push_back(count_of(column_major ? sizes.first(index) : sizes.subspan(index + 1)));
  }
  return strides;
}

void for_each_run(const Shape& shape, bool column_major, Box box,
                  const std::function<void(Stretch)>& visit) {
  // From here on the first index runs fastest.
  Shape sizes = shape;
  if (!column_major) {
    std::ranges::reverse(sizes);
    std::ranges::reverse(box);
  }
  const Shape strides = strides_of(sizes, true);
  const std::size_t count = count_of(shape_of(box));
  // A run covers the whole indices and the first that is not.
  std::size_t length = 1;
  for (std::size_t index = 0; index < box.size() && length == strides[index]; ++index) {
    length *= box[index].count;
  }
  for (std::size_t done = 0; done < count; done += length) {
    std::size_t first = 0;
    for (std::size_t index = 0, rest = done; index < box.size(); rest /= box[index++].count) {
      first += (box[index].first + rest % box[index].count) * strides[index];
    }
    visit({first, length});
  }
}

}  // namespace phistep::detail::file
