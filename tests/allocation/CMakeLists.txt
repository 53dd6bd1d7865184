proviso_test(allocation proviso_protocol)
target_link_options(test_allocation PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
                    LINKER:--wrap=strdup,--wrap=aligned_alloc,--wrap=pv_keep,--wrap=pv_region_take)
