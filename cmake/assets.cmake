# railopt_embed(<namespace> <folder> <pattern>) writes a header into the folder for each file that fits the pattern:
# page.css becomes page.css.hpp, with the std::string_view page_css. A header is rewritten only when its file changes.
function(railopt_embed asset_namespace folder pattern)
  file(GLOB assets CONFIGURE_DEPENDS ${pattern})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
  foreach(asset IN LISTS assets)
    cmake_path(GET asset FILENAME asset_name)
    string(MAKE_C_IDENTIFIER ${asset_name} asset_identifier)
    file(READ ${asset} asset_content)
    configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/asset.hpp.in ${folder}/${asset_name}.hpp @ONLY)
  endforeach()
endfunction()
