with losses as (
    {{ group_losses() }}
)

select * exclude (owner) from losses
where owner = 'All'
