#include <cstddef>
#include <cstdint>

#include "any_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  railopt::testing::parse_any_input({reinterpret_cast<const char*>(data), size});
  return 0;
}
