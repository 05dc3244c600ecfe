int total; /*@ assigns total; */ void reset(void);
