soe:
  target: build
  outputs:
    build:
      type: duckdb
      # A private file that each refresh creates, and never the published one.
      path: "{{ env_var('SOE_WAREHOUSE') }}"
      threads: 1
      settings:
        autoinstall_known_extensions: false
        memory_limit: "{{ env_var('SOE_MEMORY_LIMIT') }}"
