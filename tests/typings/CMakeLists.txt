if(NOT TXIKI_SANITIZE)
  txiki_add_test(typings/current ${TXIKI_RUN_TYPESCRIPT} scripts/typings/main.ts --check)
endif()
