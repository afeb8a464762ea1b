BEGIN TRANSACTION;
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT);
CREATE TABLE instances (
    key TEXT PRIMARY KEY, name TEXT, fingerprint TEXT, facts TEXT, document BLOB);
INSERT INTO "instances" VALUES('10863ad4762f74cd96f599984166837b','workshop','3cd01a553b133e831366a1b0','{"jobs": 2, "machines": 3, "operations": 4, "options_per_operation": 1.25, "unordered_jobs": 0, "or_choices": 0, "assembly": false, "rules": ["transport", "downtime", "workers", "vehicles"], "jobs_with_due_dates": 0, "workers": 2, "vehicles": 2, "note": "", "traits": ["1fd323e60892"], "fingerprint_version": 2}',X'7801A591C16E83301044EF7C85E5338D140852C5ADFD8D0845069CE216BCC876C201F1EFDDB531D06B7AB3E537B3E3D939618CDFC10CC2F19271358EB696BAE9DE94B64EE846F29488A73456814624F7772D0649FC04E6C77630066A104DA7B4B4F872E53580EB78CAB8811A1C1DAC9878E5E5244347CF7DB4821E3F617D7346683B82A13C33CEC6E924C4CB6A59B2F3E65AB26C214784C23CC2027E84CE110A59762843A7283C2F68E441AEB4724AF4B73F590EBE5142F2681982F01626ED946F674D4F1FC442AE975391B2E25454D536E7293BD5F4BEB0CC1763A47B18FDCADC6FA87D9FBE8C99C705DD0D6D0A63C2288D70B8C39D62D855E49A875F118C118935CE3CE4A7AFE28EA8F0656DF3A89F64DF8631BB416C295AE4D1A2400B9FB35A9DF61C5FC2FD33AE0F99BF1CF2B21C76FABEE5C4B855B224BFEE6EE30B');
CREATE TABLE plan (run TEXT, instance TEXT, method TEXT, part TEXT);
INSERT INTO "plan" VALUES('a8ea1db4252d31ec8a071653510b29c0','10863ad4762f74cd96f599984166837b','cpsat','main');
CREATE TABLE runs (
    key TEXT PRIMARY KEY, instance TEXT, method TEXT, part TEXT, status TEXT,
    fields TEXT, environment TEXT, trace TEXT);
INSERT INTO "runs" VALUES('a8ea1db4252d31ec8a071653510b29c0','10863ad4762f74cd96f599984166837b','cpsat','main','optimal','{"seed": 0, "status": "optimal", "objective": "makespan", "value": 12.5, "makespan": 12.5, "lower_bound": 12.5, "seconds": 0.016549, "evaluations": null, "method_bound": 12.5, "time_to_best": 0.003218, "cpu_seconds": 0.0165, "peak_memory_mb": 104.5, "time_limit": 10.0, "threads": 1, "evaluation_limit": null, "solver": "cpsat", "kind": "exact", "reason": null, "parameters": {"seeded_by": "greedy", "symmetry": true, "strategy": "staged"}, "given_parameters": {}, "notes": {"seeded_by": "greedy"}}','{"hardware": "AMD EPYC, 2 cores, 24 GiB, Linux", "machine": "e06e794f1bf4", "versions": {"python": "3.11.7", "ippsbench": "0.3.0", "highspy": "1.16.1", "moocore": "0.3.2", "numba": "0.68.1", "numpy": "2.4.6", "ortools": "9.15.6755", "pulp": "3.3.2", "pyjobshop": "0.0.9", "pymoo": "0.6.2"}}','[[0.003218, 12.5]]');
CREATE TABLE schedules (run TEXT PRIMARY KEY, entries BLOB);
INSERT INTO "schedules" VALUES('a8ea1db4252d31ec8a071653510b29c0',X'78018B8E564A4F2C4955D251504A2E2D0151C589E540CAD04047C10488959CF241828640C2205647215A29AD283117533948A91942B9115C39CCF0F2D49C14904149F9F925194086A9A98E8225102B39A62482C4411698A0D980AE07A4DED0084D9399416C2C005CE42EFD');
COMMIT;
PRAGMA user_version = 4;
