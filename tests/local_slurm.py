"""A real one-node SLURM on loopback, for root."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from processes import free_port, started, wait_until

SETTINGS = """
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={controller}
SlurmdPort={node}
SlurmUser=root
SlurmdUser=root
AuthType=auth/munge
AuthInfo=socket={home}/sock
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=60
KillWait=2
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000 State=UNKNOWN
PartitionName=debug Nodes=localhost Default=YES MaxTime=INFINITE State=UP
"""


def ask(*words):
    return subprocess.run(words, capture_output=True, text=True, timeout=120).stdout.split()


@contextmanager
def local_slurm():
    if os.geteuid() or not all(map(shutil.which, ("slurmctld", "slurmd", "munged"))):
        pytest.skip("needs root, and Debian's slurm-wlm and munge")
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))  # a short path
        for folder in ("state", "spool"):
            (home / folder).mkdir()
        with socket.create_server(("127.0.0.1", 0)) as taken:
            ports = {"controller": taken.getsockname()[1], "node": free_port()}
        (home / "slurm.conf").write_text(SETTINGS.format(home=home, **ports))
        (home / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
        stack.enter_context(pytest.MonkeyPatch.context()).setenv("SLURM_CONF", str(home / "slurm.conf"))
        home.chmod(0o755)
        subprocess.run(["mungekey", "-c", "-k", home / "key"], check=True)
        files = [f"--{name}-file={home / name}" for name in ("key", "pid", "seed")]
        stack.enter_context(started(["munged", "--foreground", f"--socket={home}/sock", *files], home / "log"))
        wait_until((home / "sock").exists, 60)
        for daemon in (["slurmctld", "-D", "-c"], ["slurmd", "-D", "-N", "localhost"]):
            stack.enter_context(started(daemon, home / "log"))
        wait_until(lambda: ask("sinfo", "-h", "-o", "%T") == ["idle"], 120)
        try:
            yield
        finally:
            ask("scancel", "--partition", "debug")
            wait_until(lambda: not ask("squeue", "-h"), 120)
