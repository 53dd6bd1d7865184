/* Numbers that need not be whole, as text. */
#ifndef PV_PROTOCOL_DECIMAL_H
#define PV_PROTOCOL_DECIMAL_H

typedef struct pv_decimal {
  char text[32];
} pv_decimal;

/* As JSON, in the fewest digits that read back as the same number, which must be finite. */
pv_decimal pv_spell_decimal(double number);

#endif
