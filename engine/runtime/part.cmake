# The patches define the functions of engine_hooks.h. Only an engine without them needs ours.
if(TXIKI_ENGINE_PATCHED)
  set_property(TARGET txiki_objects APPEND PROPERTY TXIKI_LEFT_OUT_FILES "${CMAKE_CURRENT_LIST_DIR}/engine_fallbacks.c")
endif()
