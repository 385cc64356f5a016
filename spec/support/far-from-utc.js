// Half-hour daylight saving, 10:30 or 11 hours ahead.
process.env.TZ = 'Australia/Lord_Howe';
