#include "railopt/io/case_base.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <iterator>
#include <thread>

#include "junction.hpp"
#include "railopt/io/case_exchange.hpp"
#include "support/scratch.hpp"

namespace station_tests {

inline constexpr auto create = io::case_base::if_missing::create;

inline std::string bytes_of(const std::filesystem::path& file) {
  std::string bytes(std::filesystem::file_size(file), '\0');
  std::ifstream{file, std::ios::binary}.read(bytes.data(), std::ssize(bytes));
  return bytes;
}

inline std::vector<past_case> numbered_cases(int first, int count) {
  std::vector<past_case> cases(count, patent_case());
  for (past_case& one : cases) one.arrival->train = "X" + std::to_string(first++);
  return cases;
}

/// Runs in a process of its own, which exits with 1 if the work throws.
template <std::invocable Work>
pid_t in_child(Work work) {
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child != 0) return child;
  try {
    work();
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

inline int status_of(pid_t child) {
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  return status;
}

TEST_CASE("a case with all 11 kinds of change, and awkward names, survives the file and an export") {
  past_case filed = case_for(patent_extra("=1+1", "'); DROP TABLE cases; --", 10h), {});
  for (std::size_t number = 0; number < change_kind_names.size(); ++number) {
    change& made = filed.changes.emplace_back(change{static_cast<change_kind>(number), "<A>", "B, \"b\""});
    if (has_track(made.kind)) made.track = "9";
    if (has_shunt_times(made.kind)) std::tie(made.out, made.back) = std::pair{25h, 25h + 30s};
    if (made.kind == change_kind::retime_train) made.delay = -45s;
  }
  const testing::scratch_folder folder;
  CHECK(io::read_past_cases({folder.write("cases.csv", io::past_cases_csv({filed}))}) == std::vector{filed});
  io::case_base{folder.path() / "cases.sqlite", create}.add({filed});
  filed.number = 1;
  CHECK(io::case_base{folder.path() / "cases.sqlite"}.all() == std::vector{filed});
}

TEST_CASE("a case is kept once, found newest first, and deleted whole") {
  const testing::scratch_folder folder;
  io::case_base cases{folder.path() / "cases.sqlite", create};
  cases.add(numbered_cases(1, 3));
  CHECK_FALSE(cases.add(numbered_cases(2, 1))[0].added);
  const std::string key = case_keys{"Junction", "holiday"}.changed_train("A10");
  CHECK(cases.find(key, 2) == std::vector{cases.at(3), cases.at(2)});
  CHECK_REFUSED(cases.remove({3, 7}), "there is no case 7");
  cases.remove({3});
  CHECK(cases.find(key, 9).size() == 2);
  CHECK(cases.add(numbered_cases(3, 1))[0].number == 4);
}

TEST_CASE("a kill in the middle of a write loses nothing") {
  const testing::scratch_folder folder;
  const std::filesystem::path file = folder.path() / "cases.sqlite";
  io::case_base{file, create}.add(numbered_cases(0, 5));
  const std::vector<past_case> before = io::case_base{file}.all();
  const std::uintmax_t size = std::filesystem::file_size(file);

  // The write outgrows SQLite's cache, so the file itself changes long before the commit.
  std::vector<past_case> bulky = numbered_cases(5, 2000);
  for (past_case& one : bulky) one.approved_by.resize(10'000, '.');
  const pid_t writer = in_child([&] { io::case_base{file}.add(bulky); });
  while (std::filesystem::file_size(file) == size) REQUIRE(waitpid(writer, nullptr, WNOHANG) == 0);
  kill(writer, SIGKILL);
  (void)status_of(writer);
  const bool cut_short = std::filesystem::exists(file.string() + "-journal");

  std::vector<past_case> after = io::case_base{file}.all();
  CHECK(after.size() == (cut_short ? 5 : 2005));
  after.resize(5);
  CHECK(after == before);
}

TEST_CASE("two programs create and fill one file at once") {
  const testing::scratch_folder folder;
  const std::filesystem::path file = folder.path() / "cases.sqlite";
  const auto fill_from = [&](int first) {
    return in_child([&] {
      io::case_base cases{file, create};
      for (const past_case& one : numbered_cases(first, 8)) (void)cases.at(cases.add({one})[0].number);
    });
  };
  for (const pid_t writer : {fill_from(0), fill_from(100)}) CHECK(status_of(writer) == 0);
  CHECK(io::case_base{file}.all().size() == 16);
}

TEST_CASE("a file that is damaged, foreign or newer is refused, and left as it is") {
  const testing::scratch_folder folder;
  const std::filesystem::path file = folder.path() / "cases.sqlite";
  io::case_base{file, create}.add(numbered_cases(0, 40));
  const std::string sound = bytes_of(file);
  const auto refused = [&](const std::string& bytes, const char* cause) {
    folder.write("cases.sqlite", bytes);
    CHECK_REFUSED((io::case_base{file, create}.add(numbered_cases(0, 41))), cause);
    CHECK(bytes_of(file) == bytes);
  };
  constexpr std::size_t user_version_end = 63;  // in SQLite's header
  constexpr std::size_t application_id = 68;
  refused(std::string{sound}.replace(user_version_end, 1, "\2"), "newer release");
  refused(std::string{sound}.replace(application_id, 1, "?"), "not a case base");
  refused("train,station\n", "damaged");
  refused(sound.substr(0, sound.size() / 2), "damaged");
  refused(std::string{sound}.replace(sound.size() - 4096, 4096, 4096, '\xff'), "damaged");
  refused(testing::replaced(sound, "cancel_shuntA10", "cancel_shuntA11"), "is not as it was stored");
}

}  // namespace station_tests
