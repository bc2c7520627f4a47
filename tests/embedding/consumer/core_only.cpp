#include <railopt/core/thread_pool.hpp>
#include <vector>

int main() {
  std::vector<std::size_t> squares(4);
  railopt::thread_pool{2}.for_each(squares.size(), [&](std::size_t at, unsigned /*thread*/) { squares[at] = at * at; });
  return squares.back() == 9 ? 0 : 1;
}
