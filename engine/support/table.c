#include "engine/support/table.h"

#include "engine/support/random.h"

static pv_entry *find(const pv_table *table, pv_tuple key) {
  uint64_t hash = pv_mix((uint64_t)(uint32_t)key.first << 32 | (uint32_t)key.second);
  hash = pv_mix(pv_mix(hash + (uint64_t)key.third) + (uint64_t)key.fourth);
  for (;; hash++) {
    pv_entry *entry = &table->entries.at[hash & (uint64_t)(table->entries.count - 1)];
    if (!entry->value || (entry->key.first == key.first && entry->key.second == key.second &&
                          entry->key.third == key.third && entry->key.fourth == key.fourth))
      return entry;
  }
}

int32_t pv_table_get(const pv_table *table, pv_tuple key) {
  return table->used ? find(table, key)->value : 0;
}

static void grow(pv_table *table, pv_memory *memory) {
  if (table->entries.count > INT32_MAX / 2)
    pv_memory_exhausted();
  pv_table old = *table;
  int32_t count = old.entries.count ? 2 * old.entries.count : 16;
  table->entries.at = pv_allocate(memory, (size_t)count, sizeof(pv_entry));
  table->entries.count = table->entries.capacity = count;
  for (int32_t i = 0; i < old.entries.count; i++)
    if (old.entries.at[i].value)
      *find(table, old.entries.at[i].key) = old.entries.at[i];
  pv_release(memory, old.entries.at);
}

void pv_table_put(pv_table *table, pv_memory *memory, pv_tuple key, int32_t value) {
  if (table->used >= table->entries.count / 2)
    grow(table, memory);
  pv_entry *entry = find(table, key);
  table->used += !entry->value;
  *entry = (pv_entry){key, value};
}
