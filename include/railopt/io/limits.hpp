#pragma once

#include <cstddef>

/// Input beyond these is refused at once.
namespace railopt::io::limits {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

inline constexpr std::size_t table_bytes = 1024 * mebibyte;  ///< a CSV file, or one file of a zip once unpacked
inline constexpr std::size_t case_bytes = 16 * mebibyte;
inline constexpr std::size_t zip_ratio = 200;  ///< unpacked to packed size, for files larger than a case may be
inline constexpr std::size_t nesting = 32;     ///< brackets within brackets, and parts of a dotted key
inline constexpr std::size_t columns = 20'000;
inline constexpr std::size_t title_rows = 50;  ///< above a header
inline constexpr std::size_t calls = 10'000'000;
inline constexpr int hours = 999;

}  // namespace railopt::io::limits
